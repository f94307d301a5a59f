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

/// Adds the terms of a central difference for one pack of distances, or for the `reach` of them that are left. On
/// each side, the points at those distances lie between a near pack and a far one.
KOKKOS_FORCEINLINE_FUNCTION void add_differences(const double* weights, int reach, Pack far_left, Pack left,
                                                 Pack right, Pack far_right, Pack& sum) {
  const auto add = [&](auto d) VLASKEW_INLINED {
    if constexpr (d == pack_lanes) {
      sum += weights[d - 1] * (far_right - far_left);
    } else if constexpr (d < pack_lanes) {
      sum += weights[d - 1] *
             (slide<d>(right, far_right, PackLanes{}) - slide<pack_lanes - d>(far_left, left, PackLanes{}));
    }
  };
  if (reach == 2) return unrolled<1, 3>(add);
  if (reach == 4) return unrolled<1, 5>(add);
  unrolled<1, pack_lanes + 1>([&](auto d) VLASKEW_INLINED {
    if (d <= reach) add(d);
  });
}

/// A central difference along x from j on, by shifts between registers. `pack_at(i)` starts at any point i.
template <class Simd, class PackAt>
KOKKOS_FORCEINLINE_FUNCTION Simd slope_by_shifts(const List<const double>& weights, int reach, Index j,
                                                 const PackAt& pack_at) {
  if constexpr (is_twice<Simd>) {
    using Half = decltype(Simd::low);
    return {slope_by_shifts<Half>(weights, reach, j, pack_at),
            slope_by_shifts<Half>(weights, reach, j + width<Half>, pack_at)};
  } else {
    Pack sum{}, left = pack_at(j), right = left;
    for (int first = 0; first < reach; first += pack_lanes) {
      const Pack before = pack_at(j - first - pack_lanes), after = pack_at(j + first + pack_lanes);
      add_differences(&weights(first), reach - first, before, left, right, after, sum);
      left = before, right = after;
    }
    return sum;
  }
}

/// Whether the next function serves.
KOKKOS_FORCEINLINE_FUNCTION bool fills_packs(int points, int reach) {
  return points % pack_lanes == 0 && reach <= pack_lanes;
}

template <class Simd>
KOKKOS_FORCEINLINE_FUNCTION Simd slope_in_whole_packs(const List<const double>& weights, int reach,
                                                      const double* row, Index j, int points) {
  if constexpr (is_twice<Simd>) {
    using Half = decltype(Simd::low);
    return {slope_in_whole_packs<Half>(weights, reach, row, j, points),
            slope_in_whole_packs<Half>(weights, reach, row, j + width<Half>, points)};
  } else {
    const Pack here = load<Pack>(row + j);
    Pack sum{};
    add_differences(weights.data(), reach, load<Pack>(row + (j > 0 ? j : points) - pack_lanes), here, here,
                    load<Pack>(row + (j + pack_lanes < points ? j + pack_lanes : 0)), sum);
    return sum;
  }
}

}  // namespace vlaskew::cpu
