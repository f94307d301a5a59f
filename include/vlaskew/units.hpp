// The size in SI of the normalised units (docs/units.md).
#pragma once

#include <string>

#include "vlaskew/problem.hpp"

namespace vlaskew {

/// Of the electrons of the reference plasma.
struct Scales {
  double plasma_frequency = 0;  ///< radians a second
  double debye_length = 0;      ///< metres
  double thermal_speed = 0;     ///< metres a second
  double light_speed = 0;       ///< in thermal speeds
};

Scales scales_of(const Units& units);

struct SiUnit {
  double factor = 1;  ///< turns a normalised value into SI
  std::string name;   ///< such as "V/m"
};

/// For the `units` of a `Variable` or a `Coordinate`, such as "T_e/(e lambda_D)". Temperatures are in joules.
/// Throws an `InputError` for any other text.
SiUnit si_unit(const Units& units, const std::string& normalised);

}  // namespace vlaskew
