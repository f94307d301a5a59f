#include <fmt/format.h>

#include <cmath>

#include "initial/collision_setup.hpp"
#include "initial/fields.hpp"
#include "initial/fixed_species.hpp"
#include "initial/initial_species.hpp"
#include "initial/start.hpp"
#include "inspection/inspection.hpp"
#include "support/host_threads.hpp"
#include "vlaskew/axes.hpp"
#include "vlaskew/simulation.hpp"

namespace vlaskew {
namespace {

using namespace input;

void warn_of_projection(const Projected& projected, const std::string& key, std::vector<std::string>& warnings) {
  const std::vector<Basis> bases = axes_of(projected.series);
  // With more axes a few modes on each are the rule, and the low moments are exact whatever the error.
  if (projected.error <= (bases.size() == 1 ? 1e-6 : projected.remedy.empty() ? 1e-2 : 1e-3)) return;
  std::vector<double> shifts, scales;
  for (const Basis& basis : bases) {
    shifts.push_back(basis.shift);
    scales.push_back(basis.scale);
  }
  const std::string remedy = fmt::format("raise {}.modes, or change its shift ({:.4g}) or scale ({:.4g})", key,
                                         fmt::join(shifts, ", "), fmt::join(scales, ", "));
  warnings.push_back(fmt::format("{}: the projection error of the initial distribution is {:.1e}; {}", key,
                                 projected.error, projected.remedy.empty() ? remedy : projected.remedy));
}

InitialState project_species(const Model& model, const SetupProgress& progress, const Partition& partition,
                             int threads) {
  InitialState state;
  state.snapshot.formulation = model.formulation;
  set_axes(state.snapshot, model.space.axes);
  state.snapshot.part = partition.part();
  const GridPlaces grid(model.space.axes);
  for (const Model::Species& species : model.species) {
    const std::string activity = "projecting " + species.name;
    const auto report = [&](double share) {
      if (progress) progress(activity, share);
    };
    const Task task{model, species, species.key(), grid.at(), report, state.warnings, partition, threads};
    Projected projected = species.distribution ? project_distribution(task) : project_maxwellian(task);
    if (!species.distribution) inspect_profiles(species, model, state.warnings);
    if (model.watched || !projected.remedy.empty()) warn_of_projection(projected, task.key, state.warnings);
    state.projection_error.push_back(projected.error);
    state.snapshot.species.push_back(std::move(projected.series));
    report(1);
  }
  return state;
}

}  // namespace

Basis input::Task::basis(const VelocityAxis& axis, double mean, double spread) const {
  return {axis.modes, axis.shift.value_or(mean), axis.scale.value_or(spread * (is_root() ? std::sqrt(2.0) : 1.0))};
}

InitialState initial_state(const Problem& problem) { return initial_state(model_of(problem)); }

InitialState initial_state(const Problem& problem, const SetupProgress& progress) {
  return initial_state(model_of(problem), progress);
}

InitialState initial_state(const Model& model, const SetupProgress& progress) {
  return initial_state(model, progress, {model.space.axes, nullptr}, threads_for_host_work({}));
}

InitialState initial_state(const Model& model, const SetupProgress& progress, const Partition& partition,
                           int threads) {
  require_finite_fields(model, model.start_time());
  InitialState state = model.initial ? InitialState{*model.initial, std::vector<double>(model.species.size()), {}}
                                     : project_species(model, progress, partition, threads);
  start_maxwell(model, partition, state.snapshot, state.warnings);
  inspect_fields(model, state.warnings);
  for (const Model::Species& species : model.fixed_species) {
    fixed_density(model, species);  // It throws if the density cannot be used.
    inspect_profiles(species, model, state.warnings);
  }
  inspect_rates(model, state.warnings);
  return state;
}

}  // namespace vlaskew
