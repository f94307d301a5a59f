// The transforms of kernels/algebra/spectrum.hpp, a tile at a time. Along x the rows are transposed into the tile.
#include "kernels/cpu/algebra/hooks.hpp"
#include "kernels/cpu/algebra/tile_fft.hpp"

namespace vlaskew::cpu {
namespace {

// The teams of these two run over the lines by the batches of rows.

struct ToSpectrum : AlongX {
  static constexpr const char* label = "vlaskew::Spectrum::forward";

  template <class TeamHandle>
  KOKKOS_INLINE_FUNCTION void operator()(const TeamHandle& team, Index /*one*/, Index line, Index task) const {
    using Simd = typename TeamHandle::Simd;
    constexpr int side = width<Simd>;
    const Index first = task * Spectrum::batch;
    const int points = fft.points;
    team.for_lanes(1, Spectrum::batch / side, points, [&](Index /*one*/, Index group, Index j) {
      Simd square[side];
      VLASKEW_UNROLL
      for (int i = 0; i < side; ++i) {
        const Index row = first + group * side + i;
        square[i] = row < static_cast<Index>(rows.extent(1)) ? get<Simd>(rows, line, row, j) : Simd{};
      }
      transpose(square);
      VLASKEW_UNROLL
      for (int i = 0; i < side; ++i) store(team.scratch + (j + i) * Spectrum::batch + group * side, square[i]);
    });

    const ComplexTile both = transform(fft, team, false, ComplexTile::packed(team.scratch));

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
      const Index sheet = line * spectrum.sheets + group * side / cache_line;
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
  KOKKOS_INLINE_FUNCTION void operator()(const TeamHandle& team, Index /*one*/, Index line, Index task) const {
    using Simd = typename TeamHandle::Simd;
    constexpr int side = width<Simd>;
    const Index first = task * Spectrum::batch;
    const int points = fft.points;
    const ComplexTile both = ComplexTile::packed(team.scratch);
    // From the spectra a and b of two real rows, Z(k) = a + i b and Z(-k) = conj(a - i b).
    team.for_lanes(divide_up(points / 2 + 1, side), 2, cache_line, [&](Index group, Index negative, Index lane) {
      const Index sheet = line * spectrum.sheets + group * side / cache_line;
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

    const double* values = transform(fft, team, true, both).re;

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
        if (row < static_cast<Index>(rows.extent(1))) put(square[i], rows, line, row, j);
      }
    });
  }
};

/// Teams run over what lies outside the axis, what lies inside it, and the rows.
struct TilesAcrossLines : AcrossLines {
  template <class TeamHandle>
  KOKKOS_INLINE_FUNCTION void operator()(const TeamHandle& team, Index outer, Index inner, Index row) const {
    using Simd = typename TeamHandle::Simd;
    const Index first = outer * stride * fft.points + inner;
    ComplexTile tile = ComplexTile::packed(&spectrum.values(first, row, 0));
    tile.stride = stride * static_cast<Index>(spectrum.values.stride(0));
    const ComplexTile result = transform(fft, team, backward, tile);
    team.for_lanes(1, fft.points, cache_line, [&](Index /*one*/, Index k, Index lane) {
      spectrum.set(first + k * stride, row, lane, result.get<Simd>(k, lane));
    });
  }
};

}  // namespace

void transform_along_x(const Threads& threads, const AlongX& operands, bool backward) {
  const Box batches{1, static_cast<Index>(operands.rows.extent(0)),
                    divide_up(static_cast<Index>(operands.rows.extent(1)), Spectrum::batch)};
  if (backward) return threads.for_teams(batches, work_of(operands.fft), FromSpectrum{operands});
  threads.for_teams(batches, work_of(operands.fft), ToSpectrum{operands});
}

void transform_across_lines(const Threads& threads, const Box& box, const AcrossLines& operands) {
  threads.for_teams(box, work_of(operands.fft), TilesAcrossLines{operands});
}

}  // namespace vlaskew::cpu
