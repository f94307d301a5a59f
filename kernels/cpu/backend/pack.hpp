// The packs that take the place of `double` as the number type `Simd` of a kernel, with the overloads of
// kernels/backend/simd.hpp for them. They are GCC's vector extension, which clang has too.
#pragma once

#include "kernels/backend/numbers.hpp"

#ifdef __AVX512F__
#include <immintrin.h>
#endif

namespace vlaskew {

/// AVX-512 has twice as many registers. Sanitized code would take minutes to compile at that width.
#if defined(__AVX512F__) && !defined(__SANITIZE_ADDRESS__)
inline constexpr int room_for_packs = 2;
#else
inline constexpr int room_for_packs = 1;
#endif

#ifdef __AVX512F__
inline constexpr int pack_bytes = 64;
#else
inline constexpr int pack_bytes = 32;  // never less, since the widest stencil reaches four points
#endif
using Pack = double __attribute__((vector_size(pack_bytes)));
using UnalignedPack = double __attribute__((vector_size(pack_bytes), aligned(8)));
inline constexpr int pack_lanes = width<Pack>;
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

/// The lanes with these numbers, where those of `low` are numbered first and those of `high` after them.
KOKKOS_FORCEINLINE_FUNCTION Pack pick(PackMask numbers, Pack low, Pack high) {
#ifdef __AVX512F__
  return _mm512_permutex2var_pd(low, reinterpret_cast<__m512i>(numbers), high);
#else
  Pack result{};
  for (int i = 0; i < width<Pack>; ++i) {
    // With its sanitizers, g++ 12 gets the index wrong in (condition ? a : b)[i % n].
    const auto lane = numbers[i] % width<Pack>;
    result[i] = numbers[i] < width<Pack> ? low[lane] : high[lane];
  }
  return result;
#endif
}
KOKKOS_FORCEINLINE_FUNCTION PackMask lane_numbers(Index first) {
  PackMask numbers{};
  for (int i = 0; i < width<Pack>; ++i) numbers[i] = i;
  return numbers + first;
}

/// The even blocks of lanes of `a` and `b`, or else the odd ones. Blocks of one lane alternate between `a` and `b`;
/// with blocks of two, all those of `a` come first.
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

template <class Function>
KOKKOS_FORCEINLINE_FUNCTION Pack in_each_lane(Pack a, const Function& function) {
  for (int i = 0; i < width<Pack>; ++i) a[i] = function(a[i]);
  return a;
}

/// Two or four registers as one number, so that they share a kernel's index arithmetic. It has only sums,
/// differences and products.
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

template <class Simd>
inline constexpr bool is_twice = std::is_class_v<Simd>;
template <class Simd>
using IfPacked = std::enable_if_t<(width<Simd> > 1), int>;

template <class Simd, IfPacked<Simd> = 0>
KOKKOS_FORCEINLINE_FUNCTION Simd load(const double* from) {
  if constexpr (is_twice<Simd>) {
    return {load<decltype(Simd::low)>(from), load<decltype(Simd::low)>(from + width<Simd> / 2)};
  } else {
    return *reinterpret_cast<const UnalignedPack*>(from);
  }
}

template <class Simd, IfPacked<Simd> = 0>
KOKKOS_FORCEINLINE_FUNCTION void store(double* to, const Simd& value) {
  if constexpr (is_twice<Simd>) {
    store(to, value.low);
    store(to + width<Simd> / 2, value.high);
  } else {
    *reinterpret_cast<UnalignedPack*>(to) = value;
  }
}

template <class Simd, IfPacked<Simd> = 0>
KOKKOS_FORCEINLINE_FUNCTION Simd reciprocal(const Simd& value) {
  if constexpr (is_twice<Simd>) {
    return {reciprocal(value.low), reciprocal(value.high)};
  } else {
    return 1.0 / value;
  }
}

template <class Simd, IfPacked<Simd> = 0>
KOKKOS_FORCEINLINE_FUNCTION Simd zero_from(Index end, Index column, const Simd& value) {
  if constexpr (is_twice<Simd>) {
    return {value.low,
            zero_from(end, column + width<Simd> / 2, value.high)};  // only the last register can stick out
  } else {
    Simd lane{};
    for (int i = 0; i < width<Simd>; ++i) lane[i] = i;
    return lane < static_cast<double>(end - column) ? value : Simd{};
  }
}

template <class Simd, IfPacked<Simd> = 0>
KOKKOS_FORCEINLINE_FUNCTION Simd only_between(Index begin, Index end, Index column, const Simd& value) {
  if constexpr (is_twice<Simd>) {
    return {only_between(begin, end, column, value.low),
            only_between(begin, end, column + width<Simd> / 2, value.high)};
  } else {
    return zero_from(end, column, value - zero_from(begin, column, value));
  }
}

/// Keeps a value that has several uses in a register. Tuned for AMD's Zen, g++ would load it again for each use.
KOKKOS_FORCEINLINE_FUNCTION Pack in_register(Pack value) {
#ifdef __AVX__
  asm("" : "+v"(value));
#endif
  return value;
}

/// Advances a pointer in an unrolled loop over rows, and hides that from the optimiser. g++ would otherwise compute
/// the address of every row beforehand, and run out of registers.
template <class T>
KOKKOS_FORCEINLINE_FUNCTION void step(T*& place, Index distance) {
  place += distance;
  asm volatile("" : "+r"(place));
}

/// Transposes a square of `width` by `width` numbers.
template <class Simd>
KOKKOS_FORCEINLINE_FUNCTION void transpose(Simd (&rows)[width<Simd>]) {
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
}

/// Prefetches the number that lies `distance` entries into a View. It may lie outside the View.
template <class Simd, class View>
inline VLASKEW_INLINED void prefetch(const View& view, Index distance) {
  for (int i = 0; i < width<Simd>; i += cache_line) __builtin_prefetch(view.data() + distance + i);
}

/// Prefetches one cache line that is needed later, and so belongs in the second-level cache.
inline VLASKEW_INLINED void prefetch_far(const double* place) { __builtin_prefetch(place, 0, 2); }

}  // namespace vlaskew
