#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "basis/resample.hpp"
#include "basis/total_degree.hpp"
#include "initial/collision_setup.hpp"
#include "initial/fields.hpp"
#include "initial/fixed_species.hpp"
#include "initial/initial_species.hpp"
#include "initial/injection.hpp"
#include "initial/net_charge.hpp"
#include "initial/projection_diagnosis.hpp"
#include "initial/start.hpp"
#include "inspection/inspection.hpp"
#include "inspection/measures.hpp"
#include "support/host_threads.hpp"
#include "vlaskew/axes.hpp"
#include "vlaskew/simulation.hpp"

namespace vlaskew {
namespace {

using namespace input;

/// For a large error whose cause the projection has not diagnosed. The text lists every remedy, and the key and the
/// suggested value are those of the likeliest.
Notice general_remedy(const ProjectedSpecies& projected, const std::string& key) {
  const std::vector<Basis> bases = axes_of(projected.series);
  std::vector<double> shifts, scales, default_shifts, default_scales;
  for (const Basis& basis : bases) {
    shifts.push_back(basis.shift);
    scales.push_back(basis.scale);
  }
  const std::string text = fmt::format("raise {}.modes, or change its shift ({:.4g}) or scale ({:.4g})", key,
                                       fmt::join(shifts, ", "), fmt::join(scales, ", "));
  bool shift_is_off = false, scale_is_off = false;
  for (std::size_t a = 0; a < projected.default_bases.size(); ++a) {
    const Basis& usual = projected.default_bases[a];
    default_shifts.push_back(usual.shift);
    default_scales.push_back(usual.scale);
    shift_is_off = shift_is_off || std::abs(shifts[a] - usual.shift) > 2 * std::max(scales[a], usual.scale);
    scale_is_off = scale_is_off || scales[a] > 2 * usual.scale || scales[a] < usual.scale / 2;
  }
  if (shift_is_off) return {Notice::Kind::basis_unsuited, key + ".shift", text, toml_for_axes(default_shifts, 9)};
  if (scale_is_off) return {Notice::Kind::basis_unsuited, key + ".scale", text, toml_for_axes(default_scales, 4)};
  return {Notice::Kind::projection_error, key + ".modes", text, more_modes(bases)};
}

void warn_of_projection(const ProjectedSpecies& projected, const std::string& key, Notices& warnings) {
  // With several axes it is usual to have few modes on each, and the low moments are exact whatever the error.
  const bool has_one_axis = axes_of(projected.series).size() == 1;
  if (projected.error <= (has_one_axis ? 1e-6 : projected.remedy ? 1e-3 : 1e-2)) return;
  Notice warning = projected.remedy ? *projected.remedy : general_remedy(projected, key);
  warning.text = fmt::format("{}: the projection error of the initial distribution is {:.1e}; {}", key,
                             projected.error, warning.text);
  warnings.push_back(std::move(warning));
}

InitialState project_species(const Model& model, const SetupProgress& progress, const Partition& partition,
                             int threads) {
  InitialState state;
  state.snapshot.formulation = model.formulation;
  set_axes(state.snapshot, model.space.axes);
  state.snapshot.part = partition.part();
  const GridPlaces grid(model.space.axes);
  for (const Model::Species& given : model.species) {
    const Model::Species species = with_default_frames(model, given);
    const std::string activity = "projecting " + species.name;
    const auto report = [&](double share) {
      if (progress) progress(activity, share);
    };
    const ProjectionTask task{model, species, species.key(), grid.at(), report, state.notices, partition, threads};
    ProjectedSpecies projected = project(task);
    if (!species.distribution) inspect_profiles(species, model, state.notices);
    if (model.watched || projected.remedy) warn_of_projection(projected, task.key, state.notices);
    state.projection_error.push_back(projected.error);
    state.snapshot.species.push_back(std::move(projected.series));
    report(1);
  }
  return state;
}

Snapshot given_state(const Model& model, const Partition& partition) {
  Snapshot state = model.must_resample() ? resampled(*model.initial, model) : *model.initial;
  if (model.must_resample()) partition.keep_own(state);
  for (std::size_t s = 0; s < std::min(state.species.size(), model.species.size()); ++s) {
    if (model.species[s].by_degree()) cut_to_degree(state.species[s]);
  }
  return state;
}

}  // namespace

Basis input::ProjectionTask::basis(const VelocityAxis& axis, double mean, double spread) const {
  return {axis.modes, axis.shift.value_or(mean),
          axis.scale.value_or(spread * (square_root() ? std::sqrt(2.0) : 1.0))};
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
  InitialState state =
      model.initial ? InitialState{given_state(model, partition), std::vector<double>(model.species.size()), {}}
                    : project_species(model, progress, partition, threads);
  start_maxwell(model, partition, state.snapshot, state.notices);
  inspect_fields(model, state.notices);
  for (const Model::Species& species : model.fixed_species) {
    fixed_density(model, species);  // It throws if the density cannot be used.
    inspect_profiles(species, model, state.notices);
  }
  inspect_rates(model, state.notices);
  inspect_feeds(model, state.snapshot, partition, state.notices);
  inspect_net_charge(model, state.snapshot, partition, state.notices);
  state.warnings = texts_of(state.notices);
  return state;
}

}  // namespace vlaskew
