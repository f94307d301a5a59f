// What kernels/corrections/ calls in the vector shape.
#pragma once

#include "kernels/corrections/filter.hpp"

namespace vlaskew::cpu {

/// Filters `in` along x, in place and in one pass, as if a wall stood at each end of its rows. With `takes_ends`,
/// the points within reach of an end get their values from `out` instead. The reach must be less than a pack.
void filter_in_place(const Threads& threads, const FilterOperands& operands, Index points, bool takes_ends);

}  // namespace vlaskew::cpu
