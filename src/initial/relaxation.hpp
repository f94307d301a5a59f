// TRANSITIONAL: include the three headers below instead, and use rate_table and the members of Model.
#pragma once

#include <algorithm>

#include "expression/formula.hpp"
#include "initial/collision_setup.hpp"
#include "initial/fixed_species.hpp"

namespace vlaskew::input {

inline std::array<std::pair<const char*, const Rate*>, 3> rates_of(const Species& species) {
  return {{{"dougherty", &species.dougherty}, {"bgk", &species.bgk}, {"krook", &species.krook}}};
}

inline bool collides(const Species& species) { return species.dougherty || species.bgk; }
inline bool relaxes(const Species& species) { return collides(species) || species.krook; }

inline bool any_species(const Problem& problem, Rate Species::*rate) {
  return std::any_of(problem.species.begin(), problem.species.end(),
                     [&](const Species& species) { return static_cast<bool>(species.*rate); });
}

}  // namespace vlaskew::input
