// Rows of real values to their Fourier transform over all axes, and back.
#pragma once

#include "kernels/algebra/fft.hpp"

namespace vlaskew {

/// The wavenumbers 0 to points / 2 along x, and all along y and z. They go in cache lines along x; a *sheet* is one
/// such line for one (k_y, k_z), and holds all rows.
struct Spectrum {
  /// The rows that one transform takes: a line of them as real parts, and a line as imaginary parts.
  static constexpr Index batch = 2 * cache_line;
  Rows values;  ///< (sheet, row, real parts and then imaginary parts)
  int sheets;   ///< for each (k_y, k_z)

  template <class Simd>
  [[nodiscard]] KOKKOS_FORCEINLINE_FUNCTION Complex<Simd> at(Index sheet, Index row, Index lane) const {
    return {get<Simd>(values, sheet, row, lane), get<Simd>(values, sheet, row, cache_line + lane)};
  }
  template <class Simd>
  KOKKOS_FORCEINLINE_FUNCTION void set(Index sheet, Index row, Index lane, const Complex<Simd>& value) const {
    put(value.re, values, sheet, row, lane);
    put(value.im, values, sheet, row, cache_line + lane);
  }
};

/// The transform along x.
struct AlongX {
  Fft fft;
  Rows rows;
  Spectrum spectrum;
  Index first_row;  ///< in the spectrum; it starts a batch
  double scale;     ///< of the forward transform: half of one over all points
};

// A CPU's shapes of it. Teams run over the lines by the batches of rows.

struct ToSpectrum : AlongX {
  static constexpr const char* label = "vlaskew::Spectrum::forward";

  template <class TeamHandle>
  KOKKOS_INLINE_FUNCTION void operator()(const TeamHandle& team, Index /*one*/, Index line_index,
                                         Index task) const {
    using Simd = typename TeamHandle::Simd;
    constexpr int side = width<Simd>;
    const Index first = task * Spectrum::batch;
    const int points = fft.points;
    team.for_lanes(1, Spectrum::batch / side, points, [&](Index /*one*/, Index group, Index j) {
      Simd square[side];
      VLASKEW_UNROLL
      for (int i = 0; i < side; ++i) {
        const Index row = first + group * side + i;
        square[i] = row < static_cast<Index>(rows.extent(1)) ? get<Simd>(rows, line_index, row, j) : Simd{};
      }
      transpose(square);
      VLASKEW_UNROLL
      for (int i = 0; i < side; ++i) store(team.scratch + (j + i) * Spectrum::batch + group * side, square[i]);
    });

    const Tile both = fft.transform(team, false, Tile::packed(team.scratch));

    // The transform of the real parts is (Z(k) + conj Z(-k)) / 2, and that of the others (Z(k) - conj Z(-k)) / 2i.
    team.for_lanes(divide_up(points / 2 + 1, side), 2, cache_line, [&](Index group, Index half, Index lane) {
      Simd re[side];
      Simd im[side];
      VLASKEW_UNROLL
      for (int i = 0; i < side; ++i) {
        const Index k = smaller<Index>(group * side + i, points / 2);
        const Complex<Simd> plus = both.get<Simd>(k, lane);
        const Complex<Simd> minus = conjugate(both.get<Simd>(k == 0 ? 0 : points - k, lane));
        const Complex<Simd> value = scaled(scale, half == 0 ? plus + minus : times_minus_i(plus - minus));
        re[i] = value.re;
        im[i] = value.im;
      }
      transpose(re);
      transpose(im);
      const Index sheet = line_index * spectrum.sheets + group * side / cache_line;
      VLASKEW_UNROLL
      for (int i = 0; i < side; ++i) {
        spectrum.set(sheet, first_row + first + half * cache_line + lane + i, group * side % cache_line,
                     Complex<Simd>{re[i], im[i]});
      }
    });
  }
};

struct FromSpectrum : AlongX {
  static constexpr const char* label = "vlaskew::Spectrum::backward";

  template <class TeamHandle>
  KOKKOS_INLINE_FUNCTION void operator()(const TeamHandle& team, Index /*one*/, Index line_index,
                                         Index task) const {
    using Simd = typename TeamHandle::Simd;
    constexpr int side = width<Simd>;
    const Index first = task * Spectrum::batch;
    const int points = fft.points;
    const Tile both = Tile::packed(team.scratch);
    // From the spectra a and b of two real rows, Z(k) = a + i b and Z(-k) = conj(a - i b).
    team.for_lanes(divide_up(points / 2 + 1, side), 2, cache_line, [&](Index group, Index negative, Index lane) {
      const Index sheet = line_index * spectrum.sheets + group * side / cache_line;
      Simd re[side];
      Simd im[side];
      VLASKEW_UNROLL
      for (int i = 0; i < side; ++i) {
        const Index row = first_row + first + lane + i;
        const Complex<Simd> a = spectrum.at<Simd>(sheet, row, group * side % cache_line);
        const Complex<Simd> b =
            times_minus_i(spectrum.at<Simd>(sheet, row + cache_line, group * side % cache_line));
        const Complex<Simd> value = negative != 0 ? conjugate(a + b) : a - b;
        re[i] = value.re;
        im[i] = value.im;
      }
      transpose(re);
      transpose(im);
      VLASKEW_UNROLL
      for (int i = 0; i < side; ++i) {
        const Index k = group * side + i;
        if (negative != 0 ? k > 0 && 2 * k < points : 2 * k <= points) {
          both.put(negative != 0 ? points - k : k, lane, Complex<Simd>{re[i], im[i]});
        }
      }
    });

    const double* values = fft.transform(team, true, both).re;

    team.for_lanes(1, Spectrum::batch / side, points, [&](Index /*one*/, Index group, Index j) {
      Simd square[side];
      VLASKEW_UNROLL
      for (int i = 0; i < side; ++i) {
        square[i] = j + i < points ? load<Simd>(values + (j + i) * Spectrum::batch + group * side) : Simd{};
      }
      transpose(square);
      VLASKEW_UNROLL
      for (int i = 0; i < side; ++i) {
        const Index row = first + group * side + i;
        if (row < static_cast<Index>(rows.extent(1))) put(square[i], rows, line_index, row, j);
      }
    });
  }
};

/// The transform along y or z, in place. A CPU's teams run over what lies outside that axis, inside it, and the
/// rows.
struct AcrossLines {
  static constexpr const char* label = "vlaskew::Spectrum::across";
  Fft fft;
  Spectrum spectrum;
  Index stride;  ///< in sheets
  bool backward;

  template <class TeamHandle>
  KOKKOS_INLINE_FUNCTION void operator()(const TeamHandle& team, Index outer, Index inner, Index row) const {
    using Simd = typename TeamHandle::Simd;
    const Index first = outer * stride * fft.points + inner;
    Tile tile = Tile::packed(&spectrum.values(first, row, 0));
    tile.stride = stride * static_cast<Index>(spectrum.values.stride(0));
    const Tile result = fft.transform(team, backward, tile);
    team.for_lanes(1, fft.points, cache_line, [&](Index /*one*/, Index k, Index lane) {
      spectrum.set(first + k * stride, row, lane, result.get<Simd>(k, lane));
    });
  }
};

void transform_along_x(Device& device, const AlongX& operands, bool backward);
void transform_across_lines(Device& device, const AcrossLines& operands);

}  // namespace vlaskew
