// The loads and the differences of packs along a periodic row.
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

/// A central difference along x, by shifts between registers. `near(d)` is the pack that starts d points further
/// on.
template <class Near>
KOKKOS_FORCEINLINE_FUNCTION Pack slope_by_shifts(const List<const double>& weights, int reach, const Near& near) {
  Pack sum{}, left = near(0), right = left;
  for (int first = 0; first < reach; first += pack_lanes) {
    const Pack before = near(-first - pack_lanes), after = near(first + pack_lanes);
    unrolled<1, pack_lanes>([&](auto d) VLASKEW_INLINED {
      if (first + d > reach) return;
      sum += weights(first + d - 1) *
             (slide<d>(right, after, PackLanes{}) - slide<pack_lanes - d>(before, left, PackLanes{}));
    });
    if (first + pack_lanes <= reach) sum += weights(first + pack_lanes - 1) * (after - before);
    left = before, right = after;
  }
  return sum;
}

}  // namespace vlaskew::cpu
