#include "settings/setting_warnings.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "inspection/measures.hpp"
#include "settings/bounce_revivals.hpp"
#include "settings/damping.hpp"
#include "settings/guide_field.hpp"
#include "settings/input_waves.hpp"
#include "settings/long_steps.hpp"
#include "settings/revivals.hpp"
#include "settings/stiffness.hpp"
#include "vlaskew/axes.hpp"
#include "vlaskew/errors.hpp"
#include "vlaskew/limits.hpp"

namespace vlaskew::input {
namespace {

/// A revival's share is an upper bound, so twice the usual 5% must be at stake.
constexpr double serious_loss = 0.1;

const char* how_it_returns(Revival::Cause cause) {
  if (cause == Revival::Cause::gyration) return "gyration brings the wave back at";
  return cause == Revival::Cause::echo ? "the wave returns as an echo of the pulse at"
                                       : "particles that bounce in a well restore the wave from about";
}

/// More modes, until little of the revival is lost. Unless it `keeps_scale`, they keep a Maxwellian's reach
/// instead.
Basis holding(const Revival& revival, std::size_t axis, Basis basis, const Model::Species& species,
              bool keeps_scale) {
  while (revival.loss(axis, basis, species.hypercollisions) > serious_loss / 10 &&
         basis.modes < limits::max_modes - 1) {
    basis.modes = std::min(basis.modes + 2 + basis.modes / 16 * 2, limits::max_modes - 1);
    if (!keeps_scale) basis.scale = std::min(basis.scale, 7 * revival.thermal_speed / std::sqrt(2.0 * basis.modes));
  }
  return basis;
}

std::optional<Notice> check_revival(const Revival& revival, const Model& model, const Snapshot& start) {
  const Model::Species& species = model.species[revival.species];
  const std::vector<Basis> bases = axes_of(start.species[revival.species]);
  std::vector<double> modes;
  std::vector<std::string> axes;
  Basis cheaper;
  for (std::size_t a = 0; a < bases.size(); ++a) {
    if (revival.loss(a, bases[a], species.hypercollisions) > serious_loss)
      axes.push_back(fmt::format("v{}", "xyz"[a]));
    modes.push_back(holding(revival, a, bases[a], species, true).modes);
    const Basis narrow = holding(revival, a, bases[a], species, false);
    if (narrow.modes > cheaper.modes && narrow.modes > bases[a].modes) cheaper = narrow;
  }
  if (axes.empty()) return std::nullopt;
  if (const auto across = GuideField(model).axes_across(species))
    modes[(*across)[0]] = modes[(*across)[1]] = std::max(modes[(*across)[0]], modes[(*across)[1]]);
  const std::string suggested = toml_for_axes(modes, 9);
  return Notice{
      Notice::Kind::too_few_modes, species.key() + ".modes",
      fmt::format(
          "{} is under-resolved in velocity{}, with too few modes: {} t = {:.4g}, but its filaments are lost "
          "before that; raise {}.modes to {}. With a scale of {:.2g}, about {} would do.",
          species.name, bases.size() > 1 ? fmt::format(" along {}", fmt::join(axes, " and ")) : "",
          how_it_returns(revival.cause), revival.time, species.key(), suggested, cheaper.scale, cheaper.modes),
      suggested};
}

constexpr double serious_error = 0.05;

void warn_of_viscosity(const Model& model, Notices& warnings) {
  for (const Model::Species& species : model.species) {
    if (!species.hypercollisions || viscous_error(model, species, *species.hypercollisions) < serious_error)
      continue;
    const std::string cure = suggested_damping(model, species, *species.hypercollisions);
    warnings.push_back(
        {Notice::Kind::doubtful_input, species.key() + ".hypercollisions",
         fmt::format("{0}.hypercollisions act as a viscosity: with so few modes and so low a power, they damp the "
                     "flow and the pressure within this run; set {0}.hypercollisions = {1}.",
                     species.key(), cure),
         cure});
  }
}

void warn_of_oblique_growth(const Model& model, Notices& warnings) {
  const GuideField guide(model);
  for (Model::Species species : model.species) {
    const double frequency = frequency_of_false_growth(model, guide.gyrofrequency(species));
    bool is_damped = false;
    for (std::size_t a = 0; a < species.axes.size(); ++a) is_damped = is_damped || species.can_damp(a);
    const bool is_stopped = species.hypercollisions &&
                            species.hypercollisions->rate >
                                rate_against_false_growth(species, species.hypercollisions->power, frequency) / 4 &&
                            is_damped;
    if (model.square_root() || is_stopped || model.collides(species) ||
        false_growth_rate * frequency * model.duration() < 3)
      continue;
    if (!has_oblique_wave(model)) return;
    for (VelocityAxis& axis : species.axes)
      axis.modes = std::max(axis.modes, limits::min_modes_to_restore_moments + 1);
    const std::string cure = suggested_damping(model, species, {0, 8});
    warnings.push_back(
        {Notice::Kind::too_few_modes, species.key() + ".hypercollisions",
         fmt::format("{} has a wave that is oblique to the magnetic field. The truncated Hermite series makes such "
                     "a wave grow even in a stable plasma, at up to {:.2g}, and more modes do not help; set "
                     "{}.hypercollisions = {}, with {} modes or more on each axis.",
                     species.name, false_growth_rate * frequency, species.key(), cure,
                     limits::min_modes_to_restore_moments + 1),
         cure});
  }
}

}  // namespace

Notices setting_warnings(const Model& model, const Snapshot& start, const Partition& partition) {
  Notices warnings;
  if (!model.watched) return warnings;
  if (const std::optional<Notice> warning = long_step_warning(model)) warnings.push_back(*warning);
  if (!model.accuracy_of.empty()) {
    warnings.push_back({Notice::Kind::doubtful_input, "accuracy_of",
                        "accuracy_of has no effect on a run whose settings are all given; it tells `accuracy` and "
                        "converge what to compare."});
  }
  warn_of_viscosity(model, warnings);
  warn_of_stiffness(model, warnings);
  // The inputs do not say which waves a state to start from holds, and the tests below take a wave for periodic.
  if (model.initial != nullptr || model.space.has_walls()) return warnings;
  const StateOutline outline = outline_of(start, partition);
  try {
    std::vector<bool> is_warned(model.species.size());
    std::vector<Revival> revivals = revivals_of(model, serious_loss);
    for (const Revival& revival : uncollided(trapping_revivals(model, outline), model, serious_loss))
      revivals.push_back(revival);
    for (const Revival& revival : revivals) {
      const std::optional<Notice> warning = check_revival(revival, model, start);
      if (!warning || is_warned[revival.species]) continue;
      is_warned[revival.species] = true;
      warnings.push_back(*warning);
    }
    warn_of_oblique_growth(model, warnings);
  } catch (const InputError&) {
    // These checks sample the inputs off the grid, where a function may fail although the run never meets that.
    return warnings;
  }
  return warnings;
}

}  // namespace vlaskew::input
