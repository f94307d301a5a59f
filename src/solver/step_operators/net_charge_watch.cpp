// Unless a wall has a given potential, the field of a net charge has nowhere to end, and Poisson's equation leaves
// it out. This warns if sources or walls have made one.
#include <fmt/format.h>

#include <cmath>
#include <utility>

#include "model/walls.hpp"
#include "solver/step_operators/step_operator.hpp"

namespace vlaskew {
namespace {

class NetChargeWatch : public StepOperator {
 public:
  explicit NetChargeWatch(const Model& model) : model_(model) {}

  void apply(double /*step*/) override {}

  void complete(Diagnostics& result) const override {
    const std::vector<PlacedWall> walls = walls_of(model_.space);
    double net = 0, all = 0;
    for (std::size_t s = 0; s < result.species.size(); ++s) {
      const SpeciesDiagnostics& own = result.species[s];
      double gained = own.source_particles + own.krook_particles;
      for (std::size_t w = 0; w < walls.size(); ++w) {
        if (!collects_charge(electrode_of(model_, walls[w].wall))) gained -= own.wall_particles[w];
      }
      net += model_.species[s].charge * gained;
      all += std::abs(model_.species[s].charge * own.particles);
    }
    share_ = all > 0 ? net / all : 0;
  }

  void report(double time, Notices& warnings) override {
    if (!(std::abs(share_) > 2e-3) || std::exchange(warned_, true)) return;
    warnings.push_back({Notice::Kind::doubtful_input, model_.space.has_walls() ? "boundary" : "species",
                        fmt::format("what has entered and left has changed the net charge by {:.2g}% of all "
                                    "charges by t = {:.4g}. No wall has a "
                                    "given potential, so the field of that charge has nowhere to end, and is not "
                                    "right; balance the sources, or give a wall its potential.",
                                    100 * share_, time)});
  }

 private:
  const Model& model_;
  mutable double share_ = 0;  ///< in the last measurement
  bool warned_ = false;
};

}  // namespace

void add_net_charge_watch(const OperatorContext& context, StepOperators& operators) {
  const Model& model = context.system.model;
  const bool has_charges = model.field_traits().coupling == Coupling::charge && !model.has_fluid_electrons();
  if (has_charges && (model.space.has_walls() || model.has_sources()) && !holds_net_charge(model))
    operators.push_back(std::make_unique<NetChargeWatch>(model));
}

}  // namespace vlaskew
