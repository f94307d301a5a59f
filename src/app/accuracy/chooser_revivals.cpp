// The rules for Hermite bases that gyration and echoes impose, whatever comparing runs may show.
#include <algorithm>
#include <cmath>

#include "app/accuracy/chooser.hpp"
#include "inspection/inspection.hpp"

namespace vlaskew::accuracy {

// Gyration carries whatever lies along one of the axes across the field onto the other, so each needs the reach and
// the resolution of both.
void SettingsChooser::match_axes_across_field(Model& model, std::size_t species) const {
  const auto across = guide_field_.axes_across(model.species[species]);
  if (!across || !request_.species[species].modes) return;
  const Basis one = basis_of(model, species, (*across)[0]), other = basis_of(model, species, (*across)[1]);
  const std::vector<VelocityAxis>& given = wanted_.species[species].axes;
  const bool scales_are_open = !given[(*across)[0]].scale && !given[(*across)[1]].scale;
  const int modes = std::max(one.modes, other.modes);
  const double half_width = std::max(window_of(one).half_width(), window_of(other).half_width());
  const double scale = modes <= few_modes ? std::max(one.scale, other.scale) : scale_for(half_width, modes);
  for (const std::size_t a : *across) {
    const Basis own = basis_of(model, species, a);
    const bool keeps_scale = !scales_are_open || (one.modes == other.modes && one.scale == other.scale);
    set_basis(model, species, a, {modes, own.shift, keeps_scale ? own.scale : scale});
  }
}

double SettingsChooser::revival_loss(const Model& model, std::size_t species, std::size_t axis) const {
  double loss = 0;
  for (const input::Revival& revival : revivals_) {
    if (revival.species != species) continue;
    loss =
        std::max(loss, revival.loss(axis, basis_of(model, species, axis), model.species[species].hypercollisions));
  }
  return loss;
}

bool SettingsChooser::loses_revival(const Model& model, std::size_t species) const {
  for (std::size_t a = 0; a < model.species[species].axes.size(); ++a) {
    if (revival_loss(model, species, a) > request_.accuracy) return true;
  }
  return false;
}

void SettingsChooser::hold_revivals(Model& model, std::size_t species, bool chooses_damping) const {
  // Damping of a very low power would ask for any number of modes.
  constexpr int most_modes = 4096;
  for (std::size_t a = 0; a < model.species[species].axes.size(); ++a) {
    Parameter resolution{Parameter::Kind::resolution, species, a};
    is_open(resolution);
    while (revival_loss(model, species, a) > request_.accuracy / 4 &&
           basis_of(model, species, a).modes < most_modes) {
      refine(model, resolution, 1.1);
      if (chooses_damping) choose_hypercollisions(model, species);
    }
  }
}

void SettingsChooser::refine_to_resolve_inputs(Model& model, const Parameter& parameter) const {
  using Kind = Parameter::Kind;
  refine(model, parameter, parameter.kind == Kind::step ? 2 : 1.5);
  for (int tries = 0; tries < 20 && parameter.kind == Kind::step && !input::steps_follow_fields(model); ++tries)
    model.time.step /= 2;
  while (parameter.kind == Kind::points &&
         model.space.axes[parameter.axis].points < 4 * content_[parameter.axis].shortest) {
    refine(model, parameter, 1.5);
  }
  if (parameter.kind == Kind::resolution) hold_revivals(model, parameter.species, false);
}

}  // namespace vlaskew::accuracy
