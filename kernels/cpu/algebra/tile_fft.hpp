// The FFT of kernels/algebra/fft.hpp for one CPU thread, which transforms a cache line of sequences side by side.
#pragma once

#include "kernels/algebra/fft.hpp"

namespace vlaskew::cpu {

/// Rows of one cache line of complex numbers, with real and imaginary parts apart.
struct ComplexTile {
  double* re;
  double* im;
  Index stride;

  /// A tile in which each row has its real parts, and then its imaginary parts.
  KOKKOS_FORCEINLINE_FUNCTION static ComplexTile packed(double* data) {
    return {data, data + cache_line, 2 * cache_line};
  }
  /// Exchanging the parts turns a forward transform into a backward one.
  [[nodiscard]] KOKKOS_FORCEINLINE_FUNCTION ComplexTile swapped() const { return {im, re, stride}; }

  template <class Simd>
  [[nodiscard]] KOKKOS_FORCEINLINE_FUNCTION Complex<Simd> get(Index row, Index lane) const {
    return {load<Simd>(re + row * stride + lane), load<Simd>(im + row * stride + lane)};
  }
  template <class Simd>
  KOKKOS_FORCEINLINE_FUNCTION void put(Index row, Index lane, Complex<Simd> value) const {
    store(re + row * stride + lane, value.re);
    store(im + row * stride + lane, value.im);
  }
};

inline Index tile_size(const Fft& fft) { return 2 * cache_line * round_up(fft.length, cache_line); }
KOKKOS_FORCEINLINE_FUNCTION ComplexTile other_tile(const Fft& fft, ComplexTile tile, double* scratch) {
  return ComplexTile::packed(tile.re == scratch ? scratch + tile_size(fft) : scratch);
}

/// The doubles of scratch that one transform needs: two tiles, and one more row.
inline Index scratch_for_fft(const Fft& fft) { return 2 * tile_size(fft) + 2 * cache_line; }

/// The work of a transform, as the count of unknowns that a plain loop would read in the same time.
inline Index work_of(const Fft& fft) { return 4 * cache_line * Index{fft.length}; }

/// Splits each of `done` interleaved transforms into `radix` shorter ones.
template <int radix, class TeamHandle>
KOKKOS_FORCEINLINE_FUNCTION void pass(const Fft& fft, const TeamHandle& team, ComplexTile in, ComplexTile out,
                                      int done) {
  using Simd = typename TeamHandle::Simd;
  const int gap = fft.length / radix;
  const Complex<double>* twiddles = fft.roots.data();
  team.for_lanes(gap / done, done, cache_line, [=](Index group, Index q, Index lane) VLASKEW_INLINED {
    Complex<Simd> a[radix];
    const double* from = in.re + (q + done * group) * in.stride + lane;
    VLASKEW_UNROLL
    for (int k = 0; k < radix; ++k, step(from, gap * in.stride))
      a[k] = {in_register(load<Simd>(from)), in_register(load<Simd>(from + (in.im - in.re)))};
    butterfly<radix>(a);
    if (group != 0) {
      const Complex<double>* twiddle = twiddles;
      VLASKEW_UNROLL
      for (int k = 1; k < radix; ++k) {
        step(twiddle, group * done);
        a[k] = *twiddle * a[k];
      }
    }
    double* to = out.re + (q + done * radix * group) * out.stride + lane;
    VLASKEW_UNROLL
    for (int k = 0; k < radix; ++k, step(to, done * out.stride)) {
      store(to, a[k].re);
      store(to + (out.im - out.re), a[k].im);
    }
  });
}

template <class TeamHandle>
KOKKOS_INLINE_FUNCTION void prime_pass(const Fft& fft, const TeamHandle& team, ComplexTile in, ComplexTile out,
                                       int done, int radix) {
  using Simd = typename TeamHandle::Simd;
  const int gap = fft.length / radix;
  team.for_lanes(gap / done, done, cache_line, [&](Index group, Index q, Index lane) {
    const Index first = q + done * group;
    for (int k = 0; k < radix; ++k) {
      Complex<Simd> sum = in.get<Simd>(first, lane);
      for (int i = 1, power = k; i < radix; ++i, power -= power + k >= radix ? radix - k : -k) {
        sum = sum + fft.roots(power * gap) * in.get<Simd>(first + i * gap, lane);
      }
      out.put(q + done * (radix * group + k), lane, fft.roots(k * group * done) * sum);
    }
  });
}

template <class TeamHandle>
VLASKEW_OUTLINED ComplexTile run_passes(const Fft& fft, const TeamHandle& team, bool backward, ComplexTile from,
                                        ComplexTile to = {}) {
  for (int p = 0, done = 1; p < fft.passes; done *= fft.radices[p++]) {
    const ComplexTile next = p + 1 == fft.passes && to.re != nullptr ? to : other_tile(fft, from, team.scratch);
    const ComplexTile in = backward ? from.swapped() : from;
    const ComplexTile out = backward ? next.swapped() : next;
    switch (fft.radices[p]) {
      case 2:
        pass<2>(fft, team, in, out, done);
        break;
      case 3:
        pass<3>(fft, team, in, out, done);
        break;
      case 4:
        pass<4>(fft, team, in, out, done);
        break;
      case 5:
        pass<5>(fft, team, in, out, done);
        break;
      case 8:
        pass<8>(fft, team, in, out, done);
        break;
      default:
        prime_pass(fft, team, in, out, done, fft.radices[p]);
    }
    from = next;
  }
  return from;
}

/// The uniform part, which dominates a plasma, bypasses the convolution: the rounding of the chirp would scale it
/// the same way every time. It is a constant going forward, and the first value going backward.
template <class TeamHandle>
VLASKEW_OUTLINED ComplexTile convolve(const Fft& fft, const TeamHandle& team, bool backward, ComplexTile from,
                                      ComplexTile to) {
  double* const scratch = team.scratch;
  using Simd = typename TeamHandle::Simd;
  const auto directed = [&](ComplexTile tile) { return backward ? tile.swapped() : tile; };
  const ComplexTile uniform = ComplexTile::packed(scratch + 2 * tile_size(fft));
  ComplexTile work = other_tile(fft, from, scratch);
  team.for_lanes(1, fft.length, cache_line, [&](Index /*one*/, Index k, Index lane) {
    const Complex<Simd> first = directed(from).template get<Simd>(0, lane);
    Complex<Simd> value{};
    if (k == 0) uniform.put(0, lane, first);
    if (k > 0 && k < fft.points) {
      value = directed(from).template get<Simd>(k, lane);
      value = fft.chirp(k) * (backward ? value : value - first);
    }
    work.put(k, lane, value);
  });
  work = run_passes(fft, team, false, work);
  team.for_lanes(1, fft.length, cache_line, [&](Index /*one*/, Index k, Index lane) {
    work.put(k, lane, fft.chirp_spectrum(k) * work.get<Simd>(k, lane));
  });
  work = run_passes(fft, team, true, work);
  const ComplexTile result = to.re != nullptr ? to : work;
  team.for_lanes(1, fft.points, cache_line, [&](Index /*one*/, Index k, Index lane) {
    const double share = backward ? 1 : k == 0 ? fft.points : 0;
    directed(result).put(k, lane,
                         fft.chirp(k) * work.get<Simd>(k, lane) + scaled(share, uniform.get<Simd>(0, lane)));
  });
  return result;
}

/// Transforms `from`, which may be the first tile of the team's scratch, without normalising. Returns the tile of
/// the scratch with the result, or puts it into `to` if that is given, and is not `from`.
template <class TeamHandle>
KOKKOS_FORCEINLINE_FUNCTION ComplexTile transform(const Fft& fft, const TeamHandle& team, bool backward,
                                                  ComplexTile from, ComplexTile to = {}) {
  return given(fft.chirp) ? convolve(fft, team, backward, from, to) : run_passes(fft, team, backward, from, to);
}

}  // namespace vlaskew::cpu
