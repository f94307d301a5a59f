#include "app/recording/schedule.hpp"

#include <algorithm>
#include <cmath>

#include "io/format.hpp"
#include "io/variables.hpp"
#include "vlaskew/run.hpp"

namespace vlaskew {
namespace {

/// An interval of zero stands for `entries` over the whole run.
std::int64_t steps_in(double interval, const Model& model, double entries) {
  const double steps =
      interval > 0 ? interval / std::abs(model.time.step) : static_cast<double>(timeline(model).steps()) / entries;
  return std::llround(std::clamp(steps, 1.0, 1e18));
}

}  // namespace

Schedule::Schedule(const Configuration& configuration)
    : Schedule(model_of(configuration.problem), configuration.output) {}

Schedule::Schedule(const Model& model, const OutputSettings& output)
    : timeline(vlaskew::timeline(model)),
      maps_are_apart(model.space.dimensions() > 1),
      row_steps(steps_in(output.every, model, 1000)),
      map_steps(maps_are_apart ? steps_in(output.fields_every, model, 100) : row_steps),
      snapshot_steps(steps_in(output.snapshot_every, model, 20)) {}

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
  const Model model = model_of(configuration.problem);
  const Schedule schedule(model, configuration.output);
  const auto entries = [&](std::int64_t interval) {
    return 1 + std::ceil(static_cast<double>(schedule.timeline.steps()) / static_cast<double>(interval));
  };
  double values_per_point = model.field_traits().state_components;
  for (const Model::Species& species : model.species) values_per_point += static_cast<double>(species.mode_count());
  const double state = values_per_point * static_cast<double>(model.space.point_count());

  // Beside the state, a checkpoint holds the stages of an implicit integrator's last steps.
  double values = state * (1 + model.integrator().implicit_stages * model.solver.history);
  const output::FileLayout layout = output::layout_of(model);
  const std::vector<Variable> variables = output::variables_of(layout);
  for (const Variable& variable : variables) {
    // Only Maxwell's equations write to this map, and a map that is never written takes no space.
    if (variable.name == "magnetic_field" && !model.field_traits().is_electromagnetic()) continue;
    values += static_cast<double>(h5::product(variable.shape)) *
              entries(variable.is_map ? schedule.map_steps : schedule.row_steps);
  }
  return values * sizeof(double) + static_cast<double>(output::overhead_bytes(variables)) +
         entries(schedule.snapshot_steps) * static_cast<double>(output::snapshot_bytes(layout));
}

}  // namespace vlaskew
