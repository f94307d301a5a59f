// A complex FFT of any length: its plan, and a CPU's transform of a `Tile`, which is a cache line of sequences.
// Stockham's passes need no reordering; a length with a large prime factor goes through Bluestein's convolution.
// team_fft.hpp runs the same plan on a GPU.
#pragma once

#include "kernels/algebra/complex.hpp"
#include "kernels/backend/device.hpp"

namespace vlaskew {

/// The forward transform of `radix` values, in place.
template <int radix, class Simd>
KOKKOS_FORCEINLINE_FUNCTION void butterfly(Complex<Simd>* a) {
  using C = Complex<Simd>;
  if constexpr (radix == 2) {
    const C difference = a[0] - a[1];
    a[0] = a[0] + a[1];
    a[1] = difference;
  } else if constexpr (radix == 3) {
    const C sum = a[1] + a[2];
    const C middle = a[0] - scaled(0.5, sum);
    const C side = scaled(0.86602540378443864676, times_minus_i(a[1] - a[2]));
    a[0] = a[0] + sum;
    a[1] = middle + side;
    a[2] = middle - side;
  } else if constexpr (radix == 4) {
    const C even_sum = a[0] + a[2];
    const C even_difference = a[0] - a[2];
    const C odd_sum = a[1] + a[3];
    const C odd_difference = times_minus_i(a[1] - a[3]);
    a[0] = even_sum + odd_sum;
    a[1] = even_difference + odd_difference;
    a[2] = even_sum - odd_sum;
    a[3] = even_difference - odd_difference;
  } else if constexpr (radix == 5) {
    constexpr double sin_72 = 0.95105651629515357212;
    constexpr double sin_36 = 0.58778525229247312917;
    const C outer = a[1] + a[4];
    const C inner = a[2] + a[3];
    const C outer_side = times_minus_i(a[1] - a[4]);
    const C inner_side = times_minus_i(a[2] - a[3]);
    // cos 72 and cos 144 are -1/4 +- sqrt(5)/4. In this form a constant sequence gives exact zeros.
    const C middle = a[0] - scaled(0.25, outer + inner);
    const C spread = scaled(0.55901699437494742410, outer - inner);
    const C first = scaled(sin_72, outer_side) + scaled(sin_36, inner_side);
    const C second = scaled(sin_36, outer_side) - scaled(sin_72, inner_side);
    a[0] = a[0] + (outer + inner);
    a[1] = middle + spread + first;
    a[2] = middle - spread + second;
    a[3] = middle - spread - second;
    a[4] = middle + spread - first;
  } else {
    static_assert(radix == 8);
    constexpr double root_half = 0.70710678118654752440;
    C even[4] = {a[0], a[2], a[4], a[6]};
    C odd[4] = {a[1], a[3], a[5], a[7]};
    butterfly<4>(even);
    butterfly<4>(odd);
    odd[1] = scaled(root_half, odd[1] + times_minus_i(odd[1]));
    odd[2] = times_minus_i(odd[2]);
    odd[3] = scaled(root_half, times_minus_i(odd[3]) - odd[3]);
    VLASKEW_UNROLL
    for (int k = 0; k < 4; ++k) {
      a[k] = even[k] + odd[k];
      a[k + 4] = even[k] - odd[k];
    }
  }
}

struct Fft {
  int points;
  int length;  ///< of the passes: `points`, or that of Bluestein's convolution
  int passes;
  unsigned char radices[20];
  List<const Complex<double>> roots;           ///< exp(-2 pi i k / length)
  List<const Complex<double>> chirp;           ///< exp(-pi i k^2 / points); not given without Bluestein
  List<const Complex<double>> chirp_spectrum;  ///< the transform of its conjugate, over `length`

  /// The doubles of scratch that one transform needs: two tiles, and one more row.
  [[nodiscard]] KOKKOS_FUNCTION Index scratch_size() const { return 2 * tile_size() + 2 * cache_line; }

  /// That of a transform, in unknowns swept.
  [[nodiscard]] Index work() const { return 4 * cache_line * Index{length}; }

  /// Transforms `from`, which may be the first tile of the team's scratch, without normalising. Returns the tile of
  /// the scratch with the result, or puts it into `to` if that is given, and is not `from`.
  template <class TeamHandle>
  KOKKOS_FORCEINLINE_FUNCTION Tile transform(const TeamHandle& team, bool backward, Tile from, Tile to = {}) const {
    return given(chirp) ? convolve(team, backward, from, to) : run_passes(team, backward, from, to);
  }

 private:
  [[nodiscard]] KOKKOS_FUNCTION Index tile_size() const { return 2 * cache_line * round_up(length, cache_line); }
  [[nodiscard]] KOKKOS_FORCEINLINE_FUNCTION Tile other(Tile tile, double* scratch) const {
    return Tile::packed(tile.re == scratch ? scratch + tile_size() : scratch);
  }

  /// The uniform part, which dominates a plasma, bypasses the convolution: the rounding of the chirp would scale it
  /// the same way every time. It is a constant going forward, and the first value going backward.
  template <class TeamHandle>
  VLASKEW_OUTLINED Tile convolve(const TeamHandle& team, bool backward, Tile from, Tile to) const {
    double* const scratch = team.scratch;
    using Simd = typename TeamHandle::Simd;
    const auto directed = [&](Tile tile) { return backward ? tile.swapped() : tile; };
    const Tile uniform = Tile::packed(scratch + 2 * tile_size());
    Tile work = other(from, scratch);
    team.for_lanes(1, length, cache_line, [&](Index /*one*/, Index k, Index lane) {
      const Complex<Simd> first = directed(from).template get<Simd>(0, lane);
      Complex<Simd> value{};
      if (k == 0) uniform.put(0, lane, first);
      if (k > 0 && k < points) {
        value = directed(from).template get<Simd>(k, lane);
        value = chirp(k) * (backward ? value : value - first);
      }
      work.put(k, lane, value);
    });
    work = run_passes(team, false, work);
    team.for_lanes(1, length, cache_line, [&](Index /*one*/, Index k, Index lane) {
      work.put(k, lane, chirp_spectrum(k) * work.get<Simd>(k, lane));
    });
    work = run_passes(team, true, work);
    const Tile result = to.re != nullptr ? to : work;
    team.for_lanes(1, points, cache_line, [&](Index /*one*/, Index k, Index lane) {
      const double share = backward ? 1 : k == 0 ? points : 0;
      directed(result).put(k, lane, chirp(k) * work.get<Simd>(k, lane) + scaled(share, uniform.get<Simd>(0, lane)));
    });
    return result;
  }

  template <class TeamHandle>
  VLASKEW_OUTLINED Tile run_passes(const TeamHandle& team, bool backward, Tile from, Tile to = {}) const {
    for (int p = 0, done = 1; p < passes; done *= radices[p++]) {
      const Tile next = p + 1 == passes && to.re != nullptr ? to : other(from, team.scratch);
      const Tile in = backward ? from.swapped() : from;
      const Tile out = backward ? next.swapped() : next;
      switch (radices[p]) {
        case 2:
          pass<2>(team, in, out, done);
          break;
        case 3:
          pass<3>(team, in, out, done);
          break;
        case 4:
          pass<4>(team, in, out, done);
          break;
        case 5:
          pass<5>(team, in, out, done);
          break;
        case 8:
          pass<8>(team, in, out, done);
          break;
        default:
          prime_pass(team, in, out, done, radices[p]);
      }
      from = next;
    }
    return from;
  }

  /// Splits each of `done` interleaved transforms into `radix` shorter ones.
  template <int radix, class TeamHandle>
  KOKKOS_FORCEINLINE_FUNCTION void pass(const TeamHandle& team, Tile in, Tile out, int done) const {
    using Simd = typename TeamHandle::Simd;
    const int gap = length / radix;
    const Complex<double>* twiddles = roots.data();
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
  KOKKOS_INLINE_FUNCTION void prime_pass(const TeamHandle& team, Tile in, Tile out, int done, int radix) const {
    using Simd = typename TeamHandle::Simd;
    const int gap = length / radix;
    team.for_lanes(gap / done, done, cache_line, [&](Index group, Index q, Index lane) {
      const Index first = q + done * group;
      for (int k = 0; k < radix; ++k) {
        Complex<Simd> sum = in.get<Simd>(first, lane);
        for (int i = 1, power = k; i < radix; ++i, power -= power + k >= radix ? radix - k : -k) {
          sum = sum + roots(power * gap) * in.get<Simd>(first + i * gap, lane);
        }
        out.put(q + done * (radix * group + k), lane, roots(k * group * done) * sum);
      }
    });
  }
};

/// Also reserves its scratch.
Fft make_fft(Device& device, int points);

}  // namespace vlaskew
