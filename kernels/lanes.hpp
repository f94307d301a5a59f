// Kernels are written once, for a number type `Real`: a `double` per GPU thread, or a `Pack` of neighbouring
// doubles in a CPU's vector register.
#pragma once

#include <cmath>
#include <type_traits>
#include <utility>

#include "kernels/compat.hpp"

namespace vlaskew {

/// Rows are padded to a multiple of this many doubles, a cache line, which every `Real` divides.
inline constexpr int line = 8;

template <class Real>
inline constexpr int width = sizeof(Real) / sizeof(double);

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
template <class Real>
KOKKOS_FORCEINLINE_FUNCTION Real magnitude(Real a) {
  return larger<Real>(a, -a);
}
KOKKOS_FORCEINLINE_FUNCTION bool is_finite(double a) { return magnitude(a) < HUGE_VAL; }

/// The distance between rows. Rows a multiple of 512 bytes apart would compete for the same cache sets.
KOKKOS_INLINE_FUNCTION constexpr Index pitch_for(Index columns) {
  const Index pitch = round_up(columns, line);
  return pitch >= 128 && pitch % 64 == 0 ? pitch + line : pitch;
}

KOKKOS_FORCEINLINE_FUNCTION double lane_sum(double a) { return a; }
KOKKOS_FORCEINLINE_FUNCTION bool all_lanes(bool a) { return a; }
KOKKOS_FORCEINLINE_FUNCTION double root(double a) { return ::sqrt(a); }

#if !VLASKEW_GPU
#ifdef __AVX512F__
inline constexpr int pack_bytes = 64;
#else
inline constexpr int pack_bytes = 32;  // never less: the widest stencil reaches four points
#endif
using Pack = double __attribute__((vector_size(pack_bytes)));
using UnalignedPack = double __attribute__((vector_size(pack_bytes), aligned(8)));
using PackMask = decltype(Pack{} < Pack{});

/// Lanes `shift` and up of `low`, followed by the first lanes of `high`.
template <int shift, int... lane>
KOKKOS_FORCEINLINE_FUNCTION Pack slide(Pack low, Pack high, std::integer_sequence<int, lane...> /*lanes*/) {
  return __builtin_shufflevector(low, high, (lane + shift)...);
}
using PackLanes = std::make_integer_sequence<int, width<Pack>>;

/// The lanes of `a` and `b` in turn, from lane `first` of each.
template <int first, int... lane>
KOKKOS_FORCEINLINE_FUNCTION Pack interleave(Pack a, Pack b, std::integer_sequence<int, lane...> /*lanes*/) {
  return __builtin_shufflevector(a, b, (first + lane / 2 + lane % 2 * width<Pack>)...);
}

KOKKOS_FORCEINLINE_FUNCTION double lane_sum(Pack a) {
  if constexpr (width<Pack> == 8) a += slide<width<Pack> / 2>(a, a, PackLanes{});
  a += slide<2>(a, a, PackLanes{});
  return a[0] + a[1];
}
KOKKOS_FORCEINLINE_FUNCTION bool all_lanes(PackMask a) {
  bool all = true;
  for (int i = 0; i < width<Pack>; ++i) all = all && a[i] != 0;
  return all;
}
KOKKOS_FORCEINLINE_FUNCTION Pack root(Pack a) {
  for (int i = 0; i < width<Pack>; ++i) a[i] = std::sqrt(a[i]);
  return a;
}
#endif

template <class Real>
KOKKOS_FORCEINLINE_FUNCTION Real load(const double* from) {
#if !VLASKEW_GPU
  if constexpr (width<Real> != 1)
    return *reinterpret_cast<const UnalignedPack*>(from);
  else
#endif
    return *from;
}

/// For a value with several uses. Tuned for AMD's Zen, g++ would read it from memory again for each.
template <class Real>
KOKKOS_FORCEINLINE_FUNCTION Real load_once(const double* from) {
  Real value = load<Real>(from);
#if !VLASKEW_GPU && defined(__AVX__)
  asm("" : "+v"(value));
#endif
  return value;
}

template <class Real>
KOKKOS_FORCEINLINE_FUNCTION void store(double* to, Real value) {
#if !VLASKEW_GPU
  if constexpr (width<Real> != 1)
    *reinterpret_cast<UnalignedPack*>(to) = value;
  else
#endif
    *to = value;
}

template <class Real>
KOKKOS_FORCEINLINE_FUNCTION Real broadcast(double value) {
  return value - Real{};
}

/// `value`, which starts at `column`, with zeros from column `end` on. The padding of every row stays zero.
template <class Real>
KOKKOS_FORCEINLINE_FUNCTION Real zero_from(Index end, Index column, Real value) {
  Real lane{};
  if constexpr (width<Real> != 1) {
    for (int i = 0; i < width<Real>; ++i) lane[i] = i;
  }
  return lane < static_cast<double>(end - column) ? value : Real{};
}

/// Transposes a square of `width` by `width` numbers.
template <class Real>
KOKKOS_FORCEINLINE_FUNCTION void transpose([[maybe_unused]] Real (&rows)[width<Real>]) {
#if !VLASKEW_GPU
  if constexpr (constexpr int half = width<Real> / 2; half > 0) {
    VLASKEW_UNROLL
    for (int round = 1; round <= half; round *= 2) {
      Real next[2 * half];
      VLASKEW_UNROLL
      for (int i = 0; i < half; ++i) {
        next[2 * i] = interleave<0>(rows[i], rows[i + half], PackLanes{});
        next[2 * i + 1] = interleave<half>(rows[i], rows[i + half], PackLanes{});
      }
      VLASKEW_UNROLL
      for (int i = 0; i < 2 * half; ++i) rows[i] = next[i];
    }
  }
#endif
}

}  // namespace vlaskew
