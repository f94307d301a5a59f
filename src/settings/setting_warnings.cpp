#include "settings/setting_warnings.hpp"

#include <fmt/format.h>

#include <cmath>

#include "inspection/measures.hpp"
#include "settings/guide_field.hpp"
#include "settings/input_waves.hpp"
#include "settings/revivals.hpp"
#include "vlaskew/axes.hpp"
#include "vlaskew/errors.hpp"
#include "vlaskew/limits.hpp"

namespace vlaskew::input {
namespace {

/// A revival's share is an upper bound, so twice the usual 5% must be at stake.
constexpr double serious_loss = 0.1;

std::optional<Notice> check_revival(const Revival& revival, const Model& model, const Snapshot& start) {
  const Model::Species& species = model.species[revival.species];
  const std::vector<Basis> bases = axes_of(start.species[revival.species]);
  std::vector<double> modes;
  std::vector<std::string> axes;
  for (std::size_t a = 0; a < bases.size(); ++a) {
    Basis basis = bases[a];
    if (revival.loss(a, basis, species.hypercollisions) > serious_loss)
      axes.push_back(fmt::format("v{}", "xyz"[a]));
    while (revival.loss(a, basis, species.hypercollisions) > serious_loss / 10 && basis.modes < limits::max_modes)
      basis.modes += 2 + basis.modes / 16 * 2;
    modes.push_back(basis.modes);
  }
  if (axes.empty()) return std::nullopt;
  if (const auto across = GuideField(model).axes_across(species))
    modes[(*across)[0]] = modes[(*across)[1]] = std::max(modes[(*across)[0]], modes[(*across)[1]]);
  const std::string suggested = toml_for_axes(modes, 9);
  return Notice{
      Notice::Kind::too_few_modes, species.key() + ".modes",
      fmt::format(
          "{} is under-resolved in velocity{}, with too few modes: {} t = {:.4g}, but its filaments are lost "
          "before that; raise {}.modes to {}. A smaller scale needs fewer.",
          species.name, bases.size() > 1 ? fmt::format(" along {}", fmt::join(axes, " and ")) : "",
          revival.cause == Revival::Cause::gyration ? "gyration brings the wave back at"
                                                    : "the wave returns as an echo of the pulse at",
          revival.time, species.key(), suggested),
      suggested};
}

// In a truncated SW basis, a wave at an angle to the field grows on a stable Maxwellian, whatever the count of
// modes. Its amplitude does so at up to 0.085 cyclotron frequencies.
void warn_of_oblique_growth(const Model& model, Notices& warnings) {
  const GuideField guide(model);
  const Vector3& b = guide.direction();
  const auto is_oblique = [&](const InputWave& wave) {
    return std::min(std::abs(wave.along(b)), wave.across(b)) > 0.02 * std::hypot(wave.along(b), wave.across(b));
  };
  for (const Model::Species& species : model.species) {
    const double frequency = std::abs(guide.gyrofrequency(species));
    if (model.square_root() || model.time.step < 0 || species.hypercollisions || species.collides() ||
        0.085 * frequency * model.time.end < 3 || (model.space.dimensions() == 1 && b[1] == 0 && b[2] == 0)) {
      continue;
    }
    const std::vector<InputWave> waves = input_waves(model);
    if (std::none_of(waves.begin(), waves.end(), is_oblique)) return;
    constexpr const char* damping = "{ rate = 10, power = 8 }";
    warnings.push_back(
        {Notice::Kind::too_few_modes, species.key() + ".hypercollisions",
         fmt::format("{} has a wave that is oblique to the magnetic field. The truncated Hermite series makes such "
                     "a wave grow even in a stable plasma, at up to {:.2g}, and more modes do not help; set "
                     "{}.hypercollisions = {}, with {} modes or more on each axis.",
                     species.name, 0.085 * frequency, species.key(), damping,
                     limits::min_modes_to_restore_moments + 1),
         damping});
  }
}

}  // namespace

Notices setting_warnings(const Model& model, const Snapshot& start) {
  Notices warnings;
  if (!model.watched) return warnings;
  if (!model.accuracy_of.empty()) {
    warnings.push_back({Notice::Kind::doubtful_input, "accuracy_of",
                        "accuracy_of has no effect on a run whose settings are all given; it tells `accuracy` and "
                        "converge what to compare."});
  }
  // The inputs do not say which waves a state to start from holds.
  if (model.initial != nullptr) return warnings;
  try {
    std::vector<bool> is_warned(model.species.size());
    for (const Revival& revival : revivals_of(model, serious_loss)) {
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
