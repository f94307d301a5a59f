// Whether trial settings can run at all: they must be valid, fit the memory, and be stable.
#pragma once

#include "model/model.hpp"

namespace vlaskew::accuracy {

/// The initial state of a model. Throws an `InputError` first if a run of it would not fit the memory.
Snapshot affordable_initial_state(const Model& model);

/// The longest time step that is stable in the initial state; infinite for an integrator that has no limit.
double longest_stable_step(const Model& model);
/// Halves the time step until it is within that limit.
void shorten_step_until_stable(Model& model);
/// Throws an `InputError` for settings that cannot run.
void require_feasible(const Model& model);

}  // namespace vlaskew::accuracy
