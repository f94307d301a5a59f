// Makes the checks that starting a simulation would make, without allocating one.
#include "app/accuracy/feasibility.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "app/accuracy/parameters.hpp"
#include "initial/start.hpp"
#include "model/validate.hpp"
#include "settings/sheaths.hpp"
#include "solver/engine/memory_estimate.hpp"
#include "support/host_threads.hpp"
#include "vlaskew/errors.hpp"
#include "vlaskew/limits.hpp"
#include "vlaskew/messages.hpp"

namespace vlaskew::accuracy {
namespace {

/// A model with the same densities and fields at the start, and few modes where that leaves the densities right.
Model with_fewest_modes(Model model) {
  for (Model::Species& species : model.species) {
    const Profiles& profiles = species.profiles;
    const bool is_projected = species.distribution || is_set(profiles.drift) || is_set(profiles.thermal_speed);
    for (VelocityAxis& axis : species.axes) {
      if (is_projected && model.initial == nullptr) continue;
      axis.modes = limits::min_modes;
      axis.shift = axis.scale = std::nullopt;
    }
  }
  return model;
}

}  // namespace

bool Feasibility::feeds_ranks(const Model& model) const try {
  if (ranks_ != nullptr) arrangement(model.space.axes, ranks_->size());
  return true;
} catch (const InputError&) {
  return false;
}

// The usual message advises fewer points or modes, but the user may not have given any.
void Feasibility::require_room(const Model& model) const try {
  if (feeds_ranks(model)) return require_memory_on(ranks_, model);
  fail_together(ranks_, [&] { require_memory(model); });
} catch (const InputError& error) {
  if (error.kind() != Notice::Kind::out_of_memory) throw;
  throw InputError(
      Notice{error.kind(), "accuracy",
             fmt::format("a run with {} takes about {} of memory, which is more than is available",
                         describe_settings(model), format_bytes(static_cast<double>(memory_estimate(model))))});
}

StateOutline Feasibility::outline(const Model& model) const {
  std::vector<int> points;
  points.reserve(model.space.axes.size());
  for (const Axis& axis : model.space.axes) points.push_back(axis.points);
  if (outlines_.count(points) == 0) {
    require_room(model);
    const Partition partition(model.space.axes, ranks_for(model));
    const int threads = threads_for_host_work({Shape::automatic, 0, 0, ranks_});
    outlines_[points] =
        outline_of(initial_state(with_fewest_modes(model), {}, partition, threads).snapshot, partition);
    // Any sheath has yet to form.
    outlines_[points].sheath_field = input::sheath_of(model).field;
  }
  StateOutline outline = outlines_[points];
  for (std::size_t s = 0; s < outline.bases.size(); ++s) {
    for (std::size_t a = 0; a < outline.bases[s].size(); ++a) outline.bases[s][a] = basis_of(model, s, a);
  }
  return outline;
}

double Feasibility::longest_stable_step(const Model& model) const {
  return model.integrator().keeps_norm() ? HUGE_VAL : stability_limit(model, outline(model));
}

void Feasibility::shorten_step_until_stable(Model& model) const {
  const double stable = longest_stable_step(model);
  if (std::abs(model.time.step) > stable && std::abs(model.time.step) <= 1.5 * stable) model.time.step /= 1.5;
  while (std::abs(model.time.step) > stable) model.time.step /= 2;
}

void Feasibility::require(const Model& model) const {
  validate(model);
  require_room(model);
  const double stable = longest_stable_step(model);
  if (std::abs(model.time.step) <= stable) return;
  throw InputError("time.step", fmt::format("is beyond the stability limit, which would be {:.3g}", stable),
                   Notice::Kind::unstable_step);
}

}  // namespace vlaskew::accuracy
