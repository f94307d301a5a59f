// Between the device and a checkpoint's named arrays. The names, and the order within each array, are part of the
// file format: add new ones, and leave the others as they are. Padding is left out, so any build can read them.
#pragma once

#include <string>
#include <vector>

#include "solver/equations/system.hpp"
#include "vlaskew/simulation.hpp"

namespace vlaskew {

/// Both throw an `InputError` for a checkpoint that does not fit, or is damaged.
const std::vector<double>& saved_array(const Checkpoint& checkpoint, const std::string& name, std::size_t size);
std::int64_t saved_count(double value, double most);

/// A state is its parts in turn, each as [row][point]. With one velocity axis, each species is padded with zeros to
/// the modes of the longest.
std::size_t saved_size(const System& system);
void save_state(const System& system, const State& state, double* values);
void restore_state(const System& system, const State& state, const double* values);

/// The array "species" has this many entries for each; these two belong to the adaptive basis along x.
inline constexpr std::size_t saved_per_species = 8;
inline constexpr std::size_t saved_tracker = 5;

}  // namespace vlaskew
