// How fast the discrete system can oscillate.
#pragma once

#include "vlaskew/problem.hpp"

namespace vlaskew {

/// The largest frequency of streaming: the fastest node of any species, at the largest wavenumber.
double streaming_frequency(const Problem& problem, const Snapshot& state);

/// The longest stable step: infinite, unless the integrator is rk3 or rk4.
double stability_limit(const Problem& problem, const Snapshot& start);

}  // namespace vlaskew
