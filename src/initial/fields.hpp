// The values of the given fields at the start of a run.
#pragma once

#include <string>
#include <vector>

#include "model/given_fields.hpp"
#include "ranks/partition.hpp"
#include "vlaskew/notice.hpp"

namespace vlaskew::input {

/// Throws an `InputError` unless each external field and acceleration is finite on the grid at this time.
void require_finite_fields(const Model& model, double time);

/// Under Maxwell's equations, fills in E and B of a state that has none. Warns of a divergence in them, of speeds
/// near that of light, and of currents that do not balance.
void start_maxwell(const Model& model, const Partition& partition, Snapshot& state, Notices& warnings);

}  // namespace vlaskew::input
