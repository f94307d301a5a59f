#include "app/recording/schedule.hpp"

#include <algorithm>
#include <cmath>

#include "io/format.hpp"
#include "vlaskew/axes.hpp"
#include "vlaskew/run.hpp"

namespace vlaskew {
namespace {

// Zero stands for `parts` entries over the run.
std::int64_t steps_in(double interval, const Problem& problem, double parts) {
  const double steps = interval > 0 ? interval / std::abs(problem.time.step)
                                    : static_cast<double>(timeline(problem).steps()) / parts;
  return std::llround(std::clamp(steps, 1.0, 1e18));
}

// An implicit integrator keeps the stages of its last steps.
int states_in_checkpoint(const Problem& problem) {
  const Integrator integrator = problem.time.integrator;
  const int stages = integrator == Integrator::midpoint ? 1
                     : integrator == Integrator::gauss4 ? 2
                     : integrator == Integrator::gauss6 ? 3
                                                        : 0;
  return 1 + stages * problem.solver.history;
}

}  // namespace

Schedule::Schedule(const Configuration& configuration)
    : timeline(vlaskew::timeline(configuration.problem)),
      maps_are_apart(space_dimensions(configuration.problem) > 1),
      row_steps(steps_in(configuration.output.every, configuration.problem, 1000)),
      map_steps(maps_are_apart ? steps_in(configuration.output.fields_every, configuration.problem, 100)
                               : row_steps),
      snapshot_steps(steps_in(configuration.output.snapshot_every, configuration.problem, 20)) {}

Due Schedule::at_end() const {
  const Due done = timeline.last_step != 0 ? Due() : at(timeline.whole_steps);
  return {!done.row, !done.maps, !done.snapshot};
}

std::int64_t Schedule::free_steps(std::int64_t step) const {
  if (step >= timeline.whole_steps) return 1;
  return std::min({row_steps - step % row_steps, map_steps - step % map_steps,
                   snapshot_steps - step % snapshot_steps, timeline.whole_steps - step});
}

void fill_in_intervals(Configuration& configuration) {
  const Schedule schedule(configuration);
  const auto fill = [&](double& interval, std::int64_t steps) {
    if (!(interval > 0)) interval = static_cast<double>(steps) * std::abs(configuration.problem.time.step);
  };
  fill(configuration.output.every, schedule.row_steps);
  fill(configuration.output.snapshot_every, schedule.snapshot_steps);
  if (schedule.maps_are_apart) fill(configuration.output.fields_every, schedule.map_steps);
}

double output_size_estimate(const Configuration& configuration) {
  const Problem& problem = configuration.problem;
  const Schedule schedule(configuration);
  const auto entries = [&](std::int64_t interval) {
    return 1 + std::ceil(static_cast<double>(schedule.timeline.steps()) / static_cast<double>(interval));
  };
  const bool has_fields = problem.field.model == FieldModel::maxwell;
  double modes = has_fields ? 6 : 0;
  for (const Species& species : problem.species) modes += static_cast<double>(mode_count(species));
  const double state = modes * static_cast<double>(point_count(axes_of(problem.space)));

  double values = state * states_in_checkpoint(problem);
  const std::vector<Variable> variables = variables_of(problem);
  for (const Variable& variable : variables) {
    // Zeros take no space.
    if (variable.name == "magnetic_field" && !has_fields) continue;
    values += static_cast<double>(h5::product(variable.shape)) *
              entries(variable.is_map ? schedule.map_steps : schedule.row_steps);
  }
  return values * sizeof(double) + static_cast<double>(output::overhead_bytes(variables)) +
         entries(schedule.snapshot_steps) *
             static_cast<double>(output::snapshot_bytes(output::layout_of(model_of(problem))));
}

}  // namespace vlaskew
