// What collisions and Krook's operator need from the host before a run: their rates on the grid, and a check of the
// basis.
#pragma once

#include <string>
#include <vector>

#include "model/model.hpp"
#include "ranks/partition.hpp"
#include "vlaskew/errors.hpp"

namespace vlaskew::input {

/// The rate at all points of the grid. Throws an `InputError` for `key` if it is negative or not finite.
std::vector<double> rate_values(const Rate& rate, const std::string& key, const std::vector<Axis>& axes);

/// Checks the profile of every rate before a run.
void inspect_rates(const Model& model, Notices& warnings);

/// Throws an `InputError` if a species collides where its basis cannot hold the local Maxwellian.
void require_held_maxwellians(const Model& model, const Snapshot& start, const Partition& partition);

}  // namespace vlaskew::input
