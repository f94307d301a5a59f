// The exact inverse of an implicit step's streaming, and of its light waves. For each wave vector,
//
//   (1 + i lambda dt sum_a kappa_a V_a) y = r,
//
// where i kappa_a is the symbol of D_a, and lambda an eigenvalue of the Runge-Kutta matrix. In the eigenbases of
// V_y and V_z, that is tridiagonal in the modes along x.
#pragma once

#include "kernels/algebra/product.hpp"
#include "kernels/algebra/spectrum.hpp"
#include "kernels/grid/mesh.hpp"
#include "kernels/grid/modes.hpp"

namespace vlaskew {

/// The Runge-Kutta matrix as `from_eigen` diag(`eigenvalues`) `to_eigen`.
struct StageEigenbasis {
  int stages;
  Complex<double> eigenvalues[3];
  Complex<double> to_eigen[3][3];
  Complex<double> from_eigen[3][3];
};

/// The spectrum of one species, or of the fields, at all stages. Kernels run over the lines by their sheets.
struct WaveSystems {
  Mesh mesh;
  Table<const double> symbols;  ///< kappa, as (axis, wavenumber)
  StageEigenbasis basis;
  double step;
  Spectrum spectrum;
  Index stage_rows;

  /// Multiplies some rows of the spectrum by a matrix across the stages, in place.
  template <class Simd>
  KOKKOS_FORCEINLINE_FUNCTION void mix(const Complex<double> (&matrix)[3][3], Index sheet, Index first, int rows,
                                       Index lane) const {
    for (Index row = first; basis.stages > 1 && row < first + rows; ++row) {
      Complex<Simd> mixed[3] = {};
      for (int j = 0; j < basis.stages; ++j) {
        const Complex<Simd> value = spectrum.at<Simd>(sheet, j * stage_rows + row, lane);
        VLASKEW_UNROLL
        for (int i = 0; i < 3; ++i) mixed[i] = mixed[i] + matrix[i][j] * value;
      }
      VLASKEW_UNROLL
      for (int i = 0; i < 3; ++i) {
        if (i < basis.stages) spectrum.set(sheet, i * stage_rows + row, lane, mixed[i]);
      }
    }
  }

  /// i lambda dt times a frequency.
  template <class Simd>
  [[nodiscard]] KOKKOS_FORCEINLINE_FUNCTION Complex<Simd> turn(int stage, const Simd& frequency) const {
    return basis.eigenvalues[stage] * Complex<Simd>{Simd{}, step * frequency};
  }
};

/// Re lambda > 0 makes the systems definite, so elimination needs no pivoting. The middle index of a kernel is the
/// sheet times the columns along x, plus the column.
struct ModeSystems : WaveSystems {
  Modes modes;
  Table<const double> nodes;  ///< the eigenvalues of X, as (axis, node), along y and z
  Spectrum inverse_pivots;

  struct Place {
    Index sheet, k, first_row;
    int column;
  };
  [[nodiscard]] KOKKOS_FORCEINLINE_FUNCTION Place place(Index line, Index item, Index lane) const {
    const auto columns = static_cast<unsigned>(modes.count[1] * modes.count[2]);
    const unsigned sheet = columns == 1 ? item : static_cast<unsigned>(item) / columns;
    const auto column = static_cast<int>(item - sheet * columns);
    return {line * spectrum.sheets + sheet, sheet * cache_line + lane, Index{column} * modes.count[0], column};
  }
};

/// Stores the inverse pivots of each tridiagonal system.
struct FactorModes : ModeSystems {
  static constexpr const char* label = "vlaskew::StreamingInverse::factor";

  template <class Simd>
  KOKKOS_INLINE_FUNCTION void at(Index line, Index item, Index lane) const {
    const Place own = place(line, item, lane);
    const SpeciesData& data = modes.data(0);
    const Line where = mesh.locate(line);
    const ModeIndex column = modes.index<3>(0, own.column);
    const Simd kappa = get<Simd>(symbols, 0, own.k);
    Simd doppler = data.along[0].shift * kappa;
    unrolled<1, 3>([&](auto a) {
      if (a >= mesh.dimensions) return;
      doppler += symbols(a.value, where.at[a]) *
                 (data.along[a].shift + data.along[a].scale * nodes(a.value, column.of[a]));
    });
    for (int stage = 0; stage < basis.stages; ++stage) {
      const Complex<Simd> c = turn(stage, data.along[0].scale * kappa);
      Complex<Simd> diagonal = turn(stage, doppler);
      diagonal.re += 1.0;
      Complex<Simd> inverse{};
      for (int n = 0; n < modes.count[0]; ++n) {
        const Complex<Simd> pivot = diagonal - scaled(n / 2.0, c * c * inverse);
        inverse = inverse_of(pivot);
        inverse_pivots.set(own.sheet, stage * stage_rows + own.first_row + n, lane, inverse);
      }
    }
  }
};

/// Solves the systems in place, with those pivots.
struct SolveModes : ModeSystems {
  static constexpr const char* label = "vlaskew::StreamingInverse::solve";

  template <class Simd>
  KOKKOS_INLINE_FUNCTION void at(Index line, Index item, Index lane) const {
    const Place own = place(line, item, lane);
    const int count = modes.count[0];
    mix<Simd>(basis.to_eigen, own.sheet, own.first_row, count, lane);
    for (int stage = 0; stage < basis.stages; ++stage) {
      const Complex<Simd> c = turn(stage, modes.data(0).along[0].scale * get<Simd>(symbols, 0, own.k));
      const Index first = stage * stage_rows + own.first_row;
      Complex<Simd> y{};
      for (int n = 0; n < count; ++n) {
        const Complex<Simd> inverse = inverse_pivots.at<Simd>(own.sheet, first + n, lane);
        y = inverse * spectrum.at<Simd>(own.sheet, first + n, lane) -
            scaled(modes.bands(0, n).near[0], c * inverse) * y;
        spectrum.set(own.sheet, first + n, lane, y);
      }
      for (int n = count - 2; n >= 0; --n) {
        const Complex<Simd> inverse = inverse_pivots.at<Simd>(own.sheet, first + n, lane);
        y = spectrum.at<Simd>(own.sheet, first + n, lane) - scaled(modes.bands(0, n).near[1], c * inverse) * y;
        spectrum.set(own.sheet, first + n, lane, y);
      }
    }
    mix<Simd>(basis.from_eigen, own.sheet, own.first_row, count, lane);
  }
};

/// Multiplies the modes along one axis by a matrix, in place. Teams run over the sheets, stages and columns.
struct RotateModes {
  static constexpr const char* label = "vlaskew::StreamingInverse::rotate";
  static constexpr bool scratch_may_be_global = true;
  Spectrum spectrum;
  Index stage_rows;
  Columns columns;
  Table<const double> matrix;

  template <class TeamHandle>
  KOKKOS_INLINE_FUNCTION void operator()(const TeamHandle& team, Index sheet, Index stage, Index column) const {
    using Simd = typename TeamHandle::Simd;
    constexpr Index lanes = 2 * cache_line;
    const Index first = stage * stage_rows + columns.first_row(column);
    team.for_lanes(1, columns.modes, lanes, [&](Index /*one*/, Index n, Index lane) {
      store(team.scratch + n * lanes + lane, get<Simd>(spectrum.values, sheet, first + n * columns.stride, lane));
    });
    const Product product{{&spectrum.values(sheet, first, 0), columns.stride * lanes},
                          {matrix.data(), columns.modes},
                          {team.scratch, lanes},
                          columns.modes,
                          columns.modes,
                          lanes};
    constexpr int packs = width<Simd> == 1 ? 1 : 2;
    team.for_lanes(1, divide_up(columns.modes, 4), lanes / packs, [&](Index /*one*/, Index block, Index lane) {
      product.tile<Simd, 4, packs>(4 * block, packs * lane);
    });
  }
};

/// With L (E, b) = i c (kappa x b, -kappa x E), whose square is -(c kappa)^2 on transverse waves and zero on
/// others,
///
///   inverse(1 - mu L) = 1 + (mu L + mu^2 L^2) / (1 + (mu c kappa)^2).
struct SolveLight : WaveSystems {
  static constexpr const char* label = "vlaskew::StreamingInverse::light";
  double light_speed;

  template <class Simd>
  KOKKOS_INLINE_FUNCTION void at(Index line, Index own_sheet, Index lane) const {
    const Index sheet = line * spectrum.sheets + own_sheet;
    const Line where = mesh.locate(line);
    const Simd kappa[3] = {get<Simd>(symbols, 0, own_sheet * cache_line + lane),
                           broadcast<Simd>(symbols(1, where.at[1])), broadcast<Simd>(symbols(2, where.at[2]))};
    mix<Simd>(basis.to_eigen, sheet, 0, 6, lane);
    for (int stage = 0; stage < basis.stages; ++stage) {
      const Complex<Simd> turned = turn(stage, broadcast<Simd>(light_speed));
      const auto curls = [&](const Complex<Simd>(&in)[6], auto c) {
        constexpr int a = (c + 1) % 3, b = (c + 2) % 3, other = c < 3 ? 3 : 0;
        return scaled(c < 3 ? 1.0 : -1.0,
                      turned * (scaled(kappa[a], in[other + b]) - scaled(kappa[b], in[other + a])));
      };
      Complex<Simd> divisor =
          scaled(-(kappa[0] * kappa[0] + kappa[1] * kappa[1] + kappa[2] * kappa[2]), turned * turned);
      divisor.re += 1.0;
      const Complex<Simd> inverse = inverse_of(divisor);
      Complex<Simd> r[6], once[6];
      unrolled<0, 6>([&](auto c) { r[c] = spectrum.at<Simd>(sheet, stage * stage_rows + c, lane); });
      unrolled<0, 6>([&](auto c) { once[c] = curls(r, c); });
      unrolled<0, 6>([&](auto c) {
        spectrum.set(sheet, stage * stage_rows + c, lane, r[c] + inverse * (once[c] + curls(once, c)));
      });
    }
    mix<Simd>(basis.from_eigen, sheet, 0, 6, lane);
  }
};

}  // namespace vlaskew
