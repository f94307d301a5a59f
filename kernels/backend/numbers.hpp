// Small functions on numbers and indices, and loops that are unrolled at compile time, for host and device code.
#pragma once

#include <cmath>
#include <type_traits>
#include <utility>

#include "kernels/backend/compat.hpp"

namespace vlaskew {

/// Rows are padded to a multiple of this many doubles, a cache line, which every `Simd` divides.
inline constexpr int cache_line = 8;

/// How many doubles a number of the type `Simd` holds (simd.hpp).
template <class Simd>
inline constexpr int width = sizeof(Simd) / sizeof(double);

/// `std::integral_constant`, for device code.
template <int number>
struct Constant {
  static constexpr int value = number;
  KOKKOS_FORCEINLINE_FUNCTION constexpr operator int() const { return number; }
};

KOKKOS_INLINE_FUNCTION constexpr Index divide_up(Index n, Index unit) { return (n + unit - 1) / unit; }
KOKKOS_INLINE_FUNCTION constexpr Index round_up(Index n, Index unit) { return divide_up(n, unit) * unit; }
template <class T>
KOKKOS_FORCEINLINE_FUNCTION constexpr T smaller(T a, T b) {
  return a < b ? a : b;
}
template <class T>
KOKKOS_FORCEINLINE_FUNCTION constexpr T larger(T a, T b) {
  return a > b ? a : b;
}
template <class Simd>
KOKKOS_FORCEINLINE_FUNCTION Simd magnitude(Simd a) {
  return larger<Simd>(a, -a);
}
KOKKOS_FORCEINLINE_FUNCTION bool is_finite(double a) { return magnitude(a) < HUGE_VAL; }

/// The distance between rows. Rows a multiple of 512 bytes apart would compete for the same cache sets.
KOKKOS_INLINE_FUNCTION constexpr Index pitch_for(Index columns) {
  const Index pitch = round_up(columns, cache_line);
  return pitch >= 128 && pitch % 64 == 0 ? pitch + cache_line : pitch;
}

KOKKOS_FORCEINLINE_FUNCTION double root(double a) { return ::sqrt(a); }

template <class Simd>
KOKKOS_FORCEINLINE_FUNCTION Simd broadcast(double value) {
  return value - Simd{};
}

/// Calls `body(i)` for i from `first` up to `last`, with i a constant.
template <int first, int last, class Body>
KOKKOS_FORCEINLINE_FUNCTION void unrolled(const Body& body) {
  if constexpr (first < last) {
    body(Constant<first>{});
    unrolled<first + 1, last>(body);
  }
}

/// Calls `body(a)` for each axis a below `dimensions`, with a constant a. A GPU keeps an array in registers only if
/// its indices are constants.
template <class Body>
KOKKOS_FORCEINLINE_FUNCTION void each_axis(int dimensions, const Body& body) {
  unrolled<0, 3>([&](auto a) VLASKEW_INLINED {
    if (a < dimensions) body(a);
  });
}

}  // namespace vlaskew
