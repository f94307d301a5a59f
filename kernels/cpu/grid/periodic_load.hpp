// The load of a pack that runs past the end of a periodic row.
#pragma once

#include "kernels/backend/views.hpp"

namespace vlaskew::cpu {

/// The points from j on of a row of `points`, continued from its start. The period may be shorter than a pack.
KOKKOS_FORCEINLINE_FUNCTION Pack load_around_period(const Rows& rows, Index line, Index row, Index j, int points) {
  const Index end = points - pack_lanes;
  const Pack start = get<Pack>(rows, line, row, 0);
  if (end >= 0) return pick(lane_numbers(j - end), get<Pack>(rows, line, row, end), start);
  PackMask numbers = lane_numbers(j);
  for (Index last = j + pack_lanes - 1; last >= points; last -= points)
    numbers = numbers < points ? numbers : numbers - points;
  return pick(numbers, start, start);
}

}  // namespace vlaskew::cpu
