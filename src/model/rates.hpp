// The rates at which a species may relax. Their keys, units, checks and conversions all follow from this table.
#pragma once

#include <array>
#include <cstddef>

#include "vlaskew/problem.hpp"

namespace vlaskew {

enum class RateKind { dougherty, bgk, krook };

struct RateTraits {
  using Member = Rate Species::*;

  RateKind kind;
  const char* key;  ///< in a species' table
  Member member;    ///< in the public API
  /// A collision leads to the local Maxwellian, and keeps density, momentum and energy at each point.
  bool is_collision;
  /// Why it cannot act on the square root of f; null if it can.
  const char* square_root_refusal;
  const char* help;
};

inline constexpr std::array<RateTraits, 3> rate_table = {{
    {RateKind::dougherty, "dougherty", &Species::dougherty, true,
     "is singular in the square root of f; use bgk instead, or set formulation = \"sw\"",
     "the frequency of collisions within the species, as drag and diffusion"},
    {RateKind::bgk, "bgk", &Species::bgk, true, nullptr,
     "the frequency of collisions within the species, as a relaxation to the local Maxwellian"},
    {RateKind::krook, "krook", &Species::krook, false, nullptr,
     "the rate of relaxation to the initial distribution"},
}};

constexpr const RateTraits& traits_of(RateKind kind) { return rate_table.at(static_cast<std::size_t>(kind)); }

}  // namespace vlaskew
