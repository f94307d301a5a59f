#include "initial/net_charge.hpp"

#include <fmt/format.h>

#include <cmath>
#include <numeric>

#include "initial/fixed_species.hpp"
#include "inspection/measures.hpp"
#include "model/walls.hpp"
#include "vlaskew/axes.hpp"
#include "vlaskew/errors.hpp"

namespace vlaskew::input {
namespace {

/// Both are over the volume of the box, and leave out the background.
struct MeanCharge {
  double net = 0, size = 0;

  MeanCharge(const Model& model, const Snapshot& start, const Partition& partition) {
    add(mean_of(fixed_source(model)));
    for (std::size_t s = 0; s < model.species.size(); ++s)
      add(model.coupling(model.species[s]) *
          mean_of(partition.whole_values(local_moment(start.species[s], start.formulation))));
    auto next = start.wall_charges.begin();
    for (const PlacedWall& own : start.wall_charges.empty() ? std::vector<PlacedWall>() : walls_of(model.space)) {
      const auto first = next;
      next += static_cast<std::ptrdiff_t>(point_count(face_of(model.space.axes, own.place)));
      if (collects_charge(electrode_of(model, own.wall)))
        add(mean_of({first, next}) / model.space.axes[own.axis()].length);
    }
  }

  void add(double charge) {
    net += charge;
    size += std::abs(charge);
  }
};

}  // namespace

bool may_have_background(const Model& model) {
  return model.space.has_walls() && model.field_traits().coupling != Coupling::none &&
         (model.field.neutralising || model.field.background != 0 ||
          (!holds_net_charge(model) && !model.field.boltzmann));
}

double background_of_walls(const Model& model, const Snapshot& start, const Partition& partition) {
  return model.field.neutralising || !holds_net_charge(model) ? -MeanCharge(model, start, partition).net
                                                              : model.field.background;
}

void inspect_net_charge(const Model& model, const Snapshot& start, const Partition& partition, Notices& warnings) {
  const Model::Field& field = model.field;
  if (field.boltzmann && !holds_net_charge(model) && start.species.size() == model.species.size()) {
    const double net = MeanCharge(model, start, partition).net;
    if (net > 0) return;
    throw InputError("field.boltzmann",
                     fmt::format("these electrons cancel the species' mean charge density, which must therefore "
                                 "be positive; it is {:.6g}. Give the ions charge = 1",
                                 net));
  }
  const bool is_stated = field.background != 0 || (model.space.has_walls() && !field.neutralising);
  if (model.field_traits().coupling != Coupling::charge || !is_stated || holds_net_charge(model) ||
      start.species.size() != model.species.size())
    return;
  MeanCharge charge(model, start, partition);
  charge.add(field.background);
  // A state from an earlier run has the drift of its particles too.
  if (std::abs(charge.net) <= (model.initial != nullptr ? 2e-3 : 1e-6) * charge.size) return;
  const std::string cause = fmt::format(
      "the net charge density is {:.6g}, and no wall has a given potential to hold its field", charge.net);
  if (has_charged_walls(model)) {
    throw InputError(
        "field.background",
        cause + R"(; give a wall its potential, balance the charges, or set field.background = "neutralising")",
        Notice::Kind::invalid_input, R"("neutralising")");
  }
  warnings.push_back(
      {Notice::Kind::doubtful_input, "field.background",
       fmt::format(
           R"({}, so a uniform background cancels it; if that is meant, set field.background = "neutralising".)",
           cause),
       R"("neutralising")"});
}

}  // namespace vlaskew::input
