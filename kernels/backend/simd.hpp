// Kernels are written once, for a number type `Simd`. In the portable code it is a `double`, one for each thread.
// With the CPU tuning it may also be a pack of neighbouring doubles, the *lanes* of a vector register.
#pragma once

#include "kernels/backend/numbers.hpp"

#if VLASKEW_CPU_TUNING
#include "kernels/cpu/backend/pack.hpp"
#endif

namespace vlaskew {

KOKKOS_FORCEINLINE_FUNCTION double lane_sum(double a) { return a; }
KOKKOS_FORCEINLINE_FUNCTION double lane_maximum(double a) { return a; }
KOKKOS_FORCEINLINE_FUNCTION bool all_lanes(bool a) { return a; }
KOKKOS_FORCEINLINE_FUNCTION double reciprocal(double a) { return 1.0 / a; }

/// For a function that has no overload for packs.
template <class Function>
KOKKOS_FORCEINLINE_FUNCTION double in_each_lane(double a, const Function& function) {
  return function(a);
}

template <class Simd, std::enable_if_t<std::is_same_v<Simd, double>, int> = 0>
KOKKOS_FORCEINLINE_FUNCTION Simd load(const double* from) {
  return *from;
}
KOKKOS_FORCEINLINE_FUNCTION void store(double* to, double value) { *to = value; }

/// `value`, which starts at `column`, with zeros from column `end` on. This keeps the padding of a row zero.
KOKKOS_FORCEINLINE_FUNCTION double zero_from(Index end, Index column, double value) {
  return 0.0 < static_cast<double>(end - column) ? value : 0.0;
}

/// Keeps the lanes from `begin` to `end`, which may lie anywhere, and makes the others zero.
KOKKOS_FORCEINLINE_FUNCTION double only_between(Index begin, Index end, Index column, double value) {
  return column >= begin && column < end ? value : 0.0;
}

/// Marks a loaded value that has several uses. It changes nothing for a `double`.
KOKKOS_FORCEINLINE_FUNCTION double in_register(double value) { return value; }

/// A kernel may declare `packs`: how many vector registers of points the CPU tuning should give it at a time. One
/// that keeps many numbers live takes `room_for_packs`, which is larger on a processor with more registers.
#if !VLASKEW_CPU_TUNING
inline constexpr int room_for_packs = 1;
#endif

}  // namespace vlaskew
