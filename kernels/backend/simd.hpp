// Kernels are written once, for a number type `Simd`: a `double` per GPU thread, or a `Pack` of neighbouring
// doubles in a CPU's vector register.
#pragma once

#include <cmath>
#include <type_traits>
#include <utility>

#include "kernels/backend/compat.hpp"

#if !VLASKEW_GPU && defined(__AVX512F__)
#include <immintrin.h>
#endif

namespace vlaskew {

/// Rows are padded to a multiple of this many doubles, a cache line, which every `Simd` divides.
inline constexpr int cache_line = 8;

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

KOKKOS_FORCEINLINE_FUNCTION double lane_sum(double a) { return a; }
KOKKOS_FORCEINLINE_FUNCTION double lane_maximum(double a) { return a; }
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
#ifdef __AVX512F__
  // g++ would load a table of lanes for this, and copy a register.
  return _mm512_castsi512_pd(
      _mm512_maskz_alignr_epi64(0xff, _mm512_castpd_si512(high), _mm512_castpd_si512(low), shift));
#else
  return __builtin_shufflevector(low, high, (lane + shift)...);
#endif
}
using PackLanes = std::make_integer_sequence<int, width<Pack>>;

/// The lanes of `low` and then `high` that have these numbers.
KOKKOS_FORCEINLINE_FUNCTION Pack pick(PackMask numbers, Pack low, Pack high) {
#ifdef __AVX512F__
  return _mm512_permutex2var_pd(low, reinterpret_cast<__m512i>(numbers), high);
#else
  Pack result{};
  for (int i = 0; i < width<Pack>; ++i)
    result[i] = (numbers[i] < width<Pack> ? low : high)[numbers[i] % width<Pack>];
  return result;
#endif
}
KOKKOS_FORCEINLINE_FUNCTION PackMask lane_numbers(Index first) {
  PackMask numbers{};
  for (int i = 0; i < width<Pack>; ++i) numbers[i] = i;
  return numbers + first;
}

/// The even or else the odd blocks of lanes. Single lanes of `a` and `b` take turns; pairs of `a` all come first.
template <int block, int odd, int... lane>
KOKKOS_FORCEINLINE_FUNCTION Pack unzip(Pack a, Pack b, std::integer_sequence<int, lane...> /*lanes*/) {
  if constexpr (block == 1) return __builtin_shufflevector(a, b, (lane / 2 * 2 + odd + lane % 2 * width<Pack>)...);
  if constexpr (block == 2) return __builtin_shufflevector(a, b, (lane / 2 * 4 + 2 * odd + lane % 2)...);
}

KOKKOS_FORCEINLINE_FUNCTION double lane_sum(Pack a) {
  if constexpr (width<Pack> == 8) a += slide<width<Pack> / 2>(a, a, PackLanes{});
  a += slide<2>(a, a, PackLanes{});
  return a[0] + a[1];
}
KOKKOS_FORCEINLINE_FUNCTION double lane_maximum(Pack a) {
  if constexpr (width<Pack> == 8) a = larger(a, slide<width<Pack> / 2>(a, a, PackLanes{}));
  a = larger(a, slide<2>(a, a, PackLanes{}));
  return larger(a[0], a[1]);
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

/// Two or four registers as one number, so that they share a kernel's index arithmetic. It knows sums and products.
template <class Half>
struct Twice {
  Half low, high;
};
#define VLASKEW_TWICE(op, assignment)                                                               \
  template <class Half>                                                                             \
  KOKKOS_FORCEINLINE_FUNCTION Twice<Half> operator op(const Twice<Half>& a, const Twice<Half>& b) { \
    return {a.low op b.low, a.high op b.high};                                                      \
  }                                                                                                 \
  template <class Half>                                                                             \
  KOKKOS_FORCEINLINE_FUNCTION Twice<Half> operator op(double a, const Twice<Half>& b) {             \
    return {a op b.low, a op b.high};                                                               \
  }                                                                                                 \
  template <class Half>                                                                             \
  KOKKOS_FORCEINLINE_FUNCTION void operator assignment(Twice<Half>& a, const Twice<Half>& b) {      \
    a.low = a.low op b.low;                                                                         \
    a.high = a.high op b.high;                                                                      \
  }
VLASKEW_TWICE(+, +=)
VLASKEW_TWICE(-, -=)
VLASKEW_TWICE(*, *=)
#undef VLASKEW_TWICE

template <int packs>
using Packs = std::conditional_t<packs == 1, Pack, std::conditional_t<packs == 2, Twice<Pack>, Twice<Twice<Pack>>>>;
#endif

template <class Simd>
inline constexpr bool is_twice = std::is_class_v<Simd>;

template <class Simd>
KOKKOS_FORCEINLINE_FUNCTION Simd load(const double* from) {
#if !VLASKEW_GPU
  if constexpr (is_twice<Simd>)
    return {load<decltype(Simd::low)>(from), load<decltype(Simd::low)>(from + width<Simd> / 2)};
  else if constexpr (width<Simd> != 1)
    return *reinterpret_cast<const UnalignedPack*>(from);
  else
#endif
    return *from;
}

/// For a value with several uses. Tuned for AMD's Zen, g++ would read it from memory again for each.
template <class Simd>
KOKKOS_FORCEINLINE_FUNCTION Simd in_register(Simd value) {
#if !VLASKEW_GPU && defined(__AVX__)
  asm("" : "+v"(value));
#endif
  return value;
}

/// For an unrolled walk along rows. g++ would find the place of each beforehand, and run out of registers.
template <class T>
KOKKOS_FORCEINLINE_FUNCTION void step(T*& place, Index distance) {
  place += distance;
#if !VLASKEW_GPU
  asm volatile("" : "+r"(place));
#endif
}

template <class Simd>
KOKKOS_FORCEINLINE_FUNCTION void store(double* to, const Simd& value) {
#if !VLASKEW_GPU
  if constexpr (is_twice<Simd>) {
    store(to, value.low);
    store(to + width<Simd> / 2, value.high);
  } else if constexpr (width<Simd> != 1)
    *reinterpret_cast<UnalignedPack*>(to) = value;
  else
#endif
    *to = value;
}

template <class Simd>
KOKKOS_FORCEINLINE_FUNCTION Simd broadcast(double value) {
  return value - Simd{};
}

/// `value`, which starts at `column`, with zeros from column `end` on. The padding of every row stays zero.
template <class Simd>
KOKKOS_FORCEINLINE_FUNCTION Simd zero_from(Index end, Index column, const Simd& value) {
  if constexpr (is_twice<Simd>) {
    return {value.low,
            zero_from(end, column + width<Simd> / 2, value.high)};  // only the last register can stick out
  } else {
    Simd lane{};
    if constexpr (width<Simd> != 1) {
      for (int i = 0; i < width<Simd>; ++i) lane[i] = i;
    }
    return lane < static_cast<double>(end - column) ? value : Simd{};
  }
}

/// Calls `body(i)` for i from `first` up to `last`, with i a constant.
template <int first, int last, class Body>
KOKKOS_FORCEINLINE_FUNCTION void unrolled(const Body& body) {
  if constexpr (first < last) {
    body(Constant<first>{});
    unrolled<first + 1, last>(body);
  }
}

/// The same for the axes that there are. A GPU keeps an array in registers only if its indices are constants.
template <class Body>
KOKKOS_FORCEINLINE_FUNCTION void each_axis(int dimensions, const Body& body) {
  unrolled<0, 3>([&](auto a) VLASKEW_INLINED {
    if (a < dimensions) body(a);
  });
}

/// Transposes a square of `width` by `width` numbers.
template <class Simd>
KOKKOS_FORCEINLINE_FUNCTION void transpose([[maybe_unused]] Simd (&rows)[width<Simd>]) {
#if !VLASKEW_GPU
  if constexpr (constexpr int half = width<Simd> / 2; half > 0) {
    // These shuffles need no table of lanes, and the first are twice as fast.
    unrolled<0, half / 2 + 1>([&](auto round) VLASKEW_INLINED {
      constexpr int block = round == 0 ? 1 : 2;
      constexpr int apart = 1 << round;
      VLASKEW_UNROLL
      for (int i = 0; i < half; ++i) {
        const int first = i / apart * 2 * apart + i % apart;
        const Simd low = unzip<block, 0>(rows[first], rows[first + apart], PackLanes{});
        rows[first + apart] = unzip<block, 1>(rows[first], rows[first + apart], PackLanes{});
        rows[first] = low;
      }
    });
  }
#endif
}

}  // namespace vlaskew
