// Makes the checks that starting a simulation would make, without allocating one.
#include "app/accuracy/feasibility.hpp"

#include <fmt/core.h>

#include <cmath>

#include "app/accuracy/parameters.hpp"
#include "initial/start.hpp"
#include "model/validate.hpp"
#include "settings/stability.hpp"
#include "solver/engine/memory_estimate.hpp"
#include "vlaskew/errors.hpp"
#include "vlaskew/messages.hpp"

namespace vlaskew::accuracy {
namespace {

/// The usual message advises fewer points or modes, but the user may not have given any.
void require_room_for(const Model& model) try { require_memory(model); } catch (const InputError& error) {
  if (error.kind() != Notice::Kind::out_of_memory) throw;
  throw InputError(
      Notice{error.kind(), "accuracy",
             fmt::format("a run with {} takes about {} of memory, which is more than is available",
                         describe_settings(model), format_bytes(static_cast<double>(memory_estimate(model))))});
}

}  // namespace

Snapshot affordable_initial_state(const Model& model) {
  require_room_for(model);
  return initial_state(model).snapshot;
}

double longest_stable_step(const Model& model) {
  return model.integrator().keeps_norm() ? HUGE_VAL : stability_limit(model, affordable_initial_state(model));
}

void shorten_step_until_stable(Model& model) {
  for (const double stable = longest_stable_step(model); std::abs(model.time.step) > stable;) model.time.step /= 2;
}

void require_feasible(const Model& model) {
  validate(model);
  require_room_for(model);
  const double stable = longest_stable_step(model);
  if (std::abs(model.time.step) <= stable) return;
  throw InputError("time.step", fmt::format("is beyond the stability limit, which would be {:.3g}", stable),
                   Notice::Kind::unstable_step);
}

}  // namespace vlaskew::accuracy
