// Collisions, absorbing layers and fixed species, on the host.
#pragma once

#include <algorithm>
#include <array>
#include <string>
#include <utility>
#include <vector>

#include "vlaskew/errors.hpp"
#include "vlaskew/problem.hpp"

namespace vlaskew {

class Partition;

namespace input {

/// With their keys.
inline std::array<std::pair<const char*, const Rate*>, 3> rates_of(const Species& species) {
  return {{{"dougherty", &species.dougherty}, {"bgk", &species.bgk}, {"krook", &species.krook}}};
}

inline bool collides(const Species& species) { return species.dougherty || species.bgk; }
inline bool relaxes(const Species& species) { return collides(species) || species.krook; }

inline bool any_species(const Problem& problem, Rate Species::*rate) {
  return std::any_of(problem.species.begin(), problem.species.end(),
                     [&](const Species& species) { return static_cast<bool>(species.*rate); });
}

/// What a function throws that was given as code, and has come back from a file without it.
class LostCode : public InputError {
 public:
  using InputError::InputError;
};

// These are of all points of a grid, and throw an `InputError` for a value that cannot be.

std::vector<double> rate_values(const Rate& rate, const std::string& key, const std::vector<Axis>& axes);
std::vector<double> fixed_density(const Problem& problem, const Species& species);
/// Of all fixed species together.
std::vector<double> fixed_charge(const Problem& problem);

/// Looks at the rates and the fixed species before a run.
void inspect_relaxation(const Problem& problem, std::vector<std::string>& warnings);

/// Throws an `InputError` if a species collides where its basis cannot hold the local Maxwellian.
void require_held_maxwellians(const Problem& problem, const Snapshot& start, const Partition& partition);

/// What `Species::krook` relaxes to, in the given bases.
Expansion krook_target(const Problem& problem, const Species& species, const std::vector<Basis>& bases,
                       const Partition& partition);

}  // namespace input
}  // namespace vlaskew
