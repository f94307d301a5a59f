// Makes the checks that starting a simulation would make, without allocating one.
#include "app/accuracy/feasibility.hpp"

#include <fmt/core.h>

#include <cmath>

#include "initial/start.hpp"
#include "model/validate.hpp"
#include "settings/stability.hpp"
#include "solver/engine/memory_estimate.hpp"
#include "vlaskew/errors.hpp"

namespace vlaskew::accuracy {

Snapshot affordable_initial_state(const Model& model) {
  require_memory(model);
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
  require_memory(model);
  const double stable = longest_stable_step(model);
  if (std::abs(model.time.step) <= stable) return;
  throw InputError("time.step", fmt::format("is beyond the stability limit, which would be {:.3g}", stable),
                   Notice::Kind::unstable_step);
}

}  // namespace vlaskew::accuracy
