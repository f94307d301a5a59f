// Whether a search starts with steps that pass over the fast waves, and how long those are (docs/long-steps.md).
#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <set>
#include <tuple>

#include "app/accuracy/chooser.hpp"
#include "model/named_wave.hpp"
#include "settings/long_steps.hpp"
#include "theory/theory.hpp"
#include "vlaskew/errors.hpp"

namespace vlaskew::accuracy {
namespace {

/// A long step costs as much as 3 to 20 explicit ones.
constexpr double least_gain = 20;
/// A fit needs that many rows.
constexpr double least_steps = 100;
/// Nobody waits for a search whose first run has that many.
constexpr double hopeless_steps = 1e7;

Model with_long_steps(Model model, double step) {
  model.time.integrator = Integrator::midpoint;
  model.solver.preconditioner = Preconditioner::plasma;
  model.time.step = std::copysign(step, model.duration());
  return model;
}

/// The wave that the inputs excite most, and a sample of the shorter ones that they hold.
std::set<std::array<int, 3>> seeded_modes(const Model& model, const std::vector<input::WaveContent>& content) {
  const std::array<int, 3> strongest = perturbed_wave(model).mode;
  std::set<std::array<int, 3>> modes = {strongest};
  for (std::size_t a = 0; a < content.size(); ++a) {
    std::array<int, 3> mode = strongest;
    for (mode[a] = content[a].shortest; mode[a] > std::abs(strongest[a]); mode[a] /= 2) modes.insert(mode);
  }
  return modes;
}

}  // namespace

// Only linear theory can tell that no fast wave grows, which a run on long steps would never show. The rate of a
// slow wave is wrong by a quarter of the square of the angle that it turns through in a step.
std::optional<double> SettingsChooser::step_for_slow_waves(const Model& model) const try {
  const double angle = std::min(std::sqrt(request_.accuracy), 0.15), duration = std::abs(model.duration());
  const Model slow = with_long_steps(model, least_gain * short_step_);
  double frequency = frequency_to_follow(slow);
  for (const std::array<int, 3>& mode : seeded_modes(slow, content_)) {
    if (mode == perturbed_wave(slow).mode) continue;
    const Wave wave = least_damped_wave(with_wave(slow, {slow.wave.variable, mode}));
    if (wave.growth_rate * duration > 1)
      frequency = std::max(frequency, std::hypot(wave.frequency, wave.growth_rate));
  }
  return std::min(angle / frequency, duration / least_steps);
} catch (const InputError&) {
  return std::nullopt;
}

// Only the user can remove what stands in the way.
bool SettingsChooser::allows_long_steps(const Model& model, double gain) {
  const std::string obstacle = input::obstacle_to_long_steps(model), oblique = input::why_field_is_oblique(model);
  if (obstacle.empty() && oblique.empty()) return true;
  const std::string advice = fmt::format(
      "With solver.preconditioner = \"plasma\", steps {:.0f} times as long would follow the slow wave, but {}",
      gain, oblique.empty() ? obstacle : oblique);
  const double steps = std::abs(model.duration()) / short_step_;
  if (asks_for_wave(model) && steps > hopeless_steps)
    throw InputError("accuracy_of",
                     fmt::format("each run for the wave would take {:.2g} steps. {}", steps, advice));
  hint_ = " " + advice + ".";
  return false;
}

void SettingsChooser::choose_long_steps(Model& model) {
  has_chosen_long_steps_ = false;
  short_step_ = first_step_;
  const double duration = std::abs(model.duration());
  const bool is_asked_for = input::takes_long_steps(model);
  const bool is_free = may_choose_long_steps_ && !model.has_fluid_electrons() && !model.space.has_walls() &&
                       !model.has_sources() && model.solver.preconditioner == Solver().preconditioner &&
                       (request_.integrator || model.time.integrator == Integrator::midpoint);
  if (!is_asked_for && !(is_free && duration > least_steps * least_gain * short_step_)) return;

  std::optional<double> step = step_for_slow_waves(model);
  if (is_asked_for && !step) step = duration / least_steps;
  if (!step) return;
  if (!request_.step) step = std::abs(model.time.step);
  Model slow = with_long_steps(model, *step);
  const auto before = std::tuple(first_step_, first_step_cause_);
  first_step_ = *step;
  first_step_cause_ = output_.every > 0 && output_.every < *step ? "output.every" : "the slow wave";
  shorten_for_drives(slow);
  const double gain = std::abs(slow.time.step) / short_step_;
  if (is_asked_for ? gain < 1 : gain < 0.75 * least_gain || !allows_long_steps(slow, gain)) {
    std::tie(first_step_, first_step_cause_) = before;
    return;
  }
  model = slow;
  has_chosen_long_steps_ = !is_asked_for;
  // Each solve also gains three digits, so what it leaves is far below the error of its step.
  if (wanted_.solver.tolerance == Solver().tolerance)
    model.solver.tolerance = std::pow(10.0, std::floor(std::log10(2e-5 * request_.accuracy) + 1e-9));
}

// An iteration costs about three quarters of a step of rk4, and the first guess at that step is seldom short
// enough.
double SettingsChooser::most_iterations() const {
  return has_chosen_long_steps_ ? 2 * std::abs(wanted_.duration()) / short_step_ : HUGE_VAL;
}

}  // namespace vlaskew::accuracy
