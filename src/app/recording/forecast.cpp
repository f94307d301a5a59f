#include "app/recording/forecast.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "app/recording/schedule.hpp"
#include "settings/stability.hpp"
#include "support/stopwatch.hpp"
#include "vlaskew/errors.hpp"
#include "vlaskew/messages.hpp"
#include "vlaskew/run.hpp"
#include "vlaskew/simulation.hpp"

namespace vlaskew {
namespace {

/// Beyond the caches of a CPU, and enough to fill a GPU, so that the time is in proportion to the points.
Model on_fewer_points(Model model) {
  constexpr double enough_unknowns = 1e7;
  while (model.unknowns() > enough_unknowns) {
    const auto fewer = [](const Axis& one, const Axis& other) { return one.points < other.points; };
    int& points = std::max_element(model.space.axes.rbegin(), model.space.axes.rend(), fewer)->points;
    if (points < 16) break;
    points = points / 2 | (model.space.order == fourier_order ? 1 : 0);
    model.resamples_initial = model.initial != nullptr;
  }
  return model;
}

/// The first steps are left out, since they fill the caches and an implicit solver's history.
double seconds_per_step(Simulation& simulation) {
  double seconds = 0;
  const Stopwatch elapsed;
  for (std::int64_t batch = 1; !simulation.finished() && elapsed.seconds() < seconds_before_forecast; batch *= 2) {
    const std::int64_t steps = std::min(batch, timeline(simulation.problem()).steps() - simulation.steps_taken());
    const Stopwatch stepping;
    simulation.advance(steps);
    simulation.wait();
    seconds = stepping.seconds() / static_cast<double>(steps);
  }
  return seconds;
}

std::string describe_unknowns(const Model& model) {
  const auto fewer = [](const Model::Species& one, const Model::Species& other) {
    return one.kept_modes() < other.kept_modes();
  };
  const Model::Species& largest = *std::max_element(model.species.begin(), model.species.end(), fewer);
  std::vector<int> modes;
  modes.reserve(largest.axes.size());
  for (const VelocityAxis& axis : largest.axes) modes.push_back(axis.modes);
  return fmt::format("{:.2g} unknowns, {}from {} points and the {} of {}", model.unknowns(),
                     model.species.size() > 1 ? "above all " : "", model.space.point_count(),
                     largest.by_degree() ? fmt::format("{} modes", largest.kept_modes())
                                         : fmt::format("{} modes", fmt::join(modes, " x ")),
                     largest.name);
}

}  // namespace

double predicted_seconds(const Configuration& configuration, const Execution& execution) try {
  if (!build_info().why_no_gpu.empty()) return std::nan("");
  const Model model = model_of(configuration.problem), smaller = on_fewer_points(model);
  const Stopwatch setting_up;
  Simulation simulation(problem_of(smaller), execution);
  double seconds = setting_up.seconds();

  const Schedule schedule(model, configuration.output);
  const auto steps = static_cast<double>(schedule.timeline.steps());
  seconds += steps * seconds_per_step(simulation);
  // Each is measured twice, because the first call prepares for the others.
  static_cast<void>(simulation.diagnostics());
  for (const bool maps : {false, true}) {
    const Stopwatch measuring;
    static_cast<void>(maps ? simulation.diagnostics() : simulation.totals());
    if (maps || schedule.maps_are_apart)
      seconds += measuring.seconds() * steps / static_cast<double>(maps ? schedule.map_steps : schedule.row_steps);
  }
  constexpr double bytes_per_second = 3e8, seconds_to_open_file = 0.02;
  return seconds * model.unknowns() / smaller.unknowns() + output_size_estimate(configuration) / bytes_per_second +
         seconds_to_open_file;
} catch (const Error&) {
  // The run itself will say what is wrong.
  return std::nan("");
}

std::string describe_cost(const std::string& subject, const Model& model, double seconds,
                          const std::string& step_cause) {
  const IntegratorTraits& integrator = model.integrator();
  const double step = std::abs(model.time.step);
  std::string text = fmt::format(
      "{} takes {} steps{}.", subject, timeline(model).steps(),
      std::isnan(seconds) ? ", which could not be timed here" : ", in about " + format_duration(seconds));
  if (!step_cause.empty()) {
    text += fmt::format(" The step of {:.3g} must follow {}.", step, step_cause);
  } else if (integrator.keeps_norm()) {
    text += fmt::format(" Their count follows from time.step = {:.3g}, and {} is stable at any step.", step,
                        integrator.name);
  } else {
    text += fmt::format(" Their count follows from time.step = {:.3g}, and {} must keep up with {}.", step,
                        integrator.name, fastest_motion(model));
  }
  return text + fmt::format(" Each step {} {}.", integrator.is_implicit() ? "iterates on" : "advances",
                            describe_unknowns(model));
}

}  // namespace vlaskew
