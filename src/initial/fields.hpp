// The fields that a problem gives as functions.
#pragma once

#include <string>
#include <vector>

#include "model/given_fields.hpp"
#include "ranks/partition.hpp"
#include "vlaskew/notice.hpp"

namespace vlaskew::input {

/// Throws an `InputError` unless each external field is finite on the grid at this time.
void require_finite_fields(const Model& model, double time);

/// Under Maxwell, fills in the fields of a state that has none, and warns of what suits those equations ill.
void start_maxwell(const Model& model, const Partition& partition, Snapshot& state, Notices& warnings);

}  // namespace vlaskew::input
