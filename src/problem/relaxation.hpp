// Collisions, absorbing layers and fixed species, on the host.
#pragma once

#include <array>
#include <utility>

#include "vlaskew/problem.hpp"

namespace vlaskew::input {

/// With their keys.
inline std::array<std::pair<const char*, const Rate*>, 3> rates_of(const Species& species) {
  return {{{"dougherty", &species.dougherty}, {"bgk", &species.bgk}, {"krook", &species.krook}}};
}

inline bool collides(const Species& species) { return species.dougherty || species.bgk; }
inline bool relaxes(const Species& species) { return collides(species) || species.krook; }

}  // namespace vlaskew::input
