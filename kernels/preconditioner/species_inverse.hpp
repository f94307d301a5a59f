// The inverse of one species' part of an implicit step in uniform fields: streaming, gyration, and hypercollisions
// along the axis p of the magnetic field. For each wave vector,
//
//   M = 1 + tau (h - sum over k of r_k r_k^T) + i tau (kappa_p V_p + H),
//
// where the Hermitian H acts on the modes across p alone. In its eigenbasis M is tridiagonal in each column along
// p, but for the three vectors r_k, which Woodbury's formula takes care of.
#pragma once

#include "kernels/algebra/spectrum.hpp"
#include "kernels/collisions/hypercollisions.hpp"
#include "kernels/grid/mesh.hpp"

namespace vlaskew {

/// This rank's wave vectors. A kernel runs over the lines, their sheets times some items, and the lanes.
struct WaveVectors {
  Mesh mesh;
  Table<const double> symbols;  ///< kappa, as (axis, wavenumber)
  int sheets;                   ///< in a line

  struct Place {
    Line line;
    int own_sheet, item;
    Index sheet, lane;
  };
  [[nodiscard]] Box box(Index items = 1) const { return {mesh.lines, sheets * items, cache_line}; }
  [[nodiscard]] KOKKOS_FORCEINLINE_FUNCTION Place place(Index line, Index index, Index lane, int items = 1) const {
    const auto own = static_cast<int>(static_cast<unsigned>(index) / static_cast<unsigned>(items));
    return {mesh.locate(line), own, static_cast<int>(index) - own * items, line * sheets + own, lane};
  }

  template <class Simd>
  [[nodiscard]] KOKKOS_FORCEINLINE_FUNCTION Simd kappa(int axis, const Place& at) const {
    if (axis == 0) return get<Simd>(symbols, 0, Index{at.own_sheet} * cache_line + at.lane);
    return broadcast<Simd>(axis == 1 ? symbols(1, at.line.at[1]) : symbols(2, at.line.at[2]));
  }
};

struct SpeciesSystems {
  WaveVectors waves;
  int axis;         ///< p; a species with two velocity axes lacks the third, and has columns of one mode
  Columns columns;  ///< along p
  /// The eigenvalues of H, and then its eigenvectors as (mode, eigenvalue). It has a sheet for each wave vector
  /// across p, and is not given if H is zero.
  Spectrum eigenbases;

  [[nodiscard]] KOKKOS_FORCEINLINE_FUNCTION Index sheet_across(const WaveVectors::Place& at) const {
    if (axis == 0) return at.line.index;
    return Index{axis == 1 ? at.line.at[2] : at.line.at[1]} * waves.sheets + at.own_sheet;
  }
};

/// H mixes a column with those that stand from `first` to before `end` in a list of all.
struct CoupledColumns {
  int first, end;
};

/// To the eigenbasis of H, or back. Each item finds one column's modes in a block along p.
struct RotateAcross : SpeciesSystems {
  static constexpr const char* label = "vlaskew::PlasmaInverse::rotate";
  static constexpr int block = 4;
  List<CoupledColumns> coupled;
  List<int> listed;
  Spectrum in, out;
  bool backward;

  [[nodiscard]] KOKKOS_FORCEINLINE_FUNCTION int blocks() const { return (columns.modes + block - 1) / block; }

  template <class Simd>
  KOKKOS_INLINE_FUNCTION void at(Index line, Index index, Index lane) const {
    const int count = columns.count;
    const WaveVectors::Place own = waves.place(line, index, lane, count * blocks());
    const int column = own.item / blocks(), first = (own.item - column * blocks()) * block;
    const auto offset = [&](int n) VLASKEW_INLINED {
      return Index{smaller(first + n, columns.modes - 1)} * columns.stride;
    };
    const Index across = sheet_across(own);
    Complex<Simd> sums[block] = {};
    const CoupledColumns group = coupled(column);
    for (int place = group.first; place < group.end; ++place) {
      const int other = listed(place);
      const Index entry = count + (backward ? Index{column} * count + other : Index{other} * count + column);
      Complex<Simd> factor = eigenbases.at<Simd>(across, entry, lane);
      if (!backward) factor = conjugate(factor);
      const Index row = columns.first_row(other);
      unrolled<0, block>([&](auto n) VLASKEW_INLINED {
        sums[n] = sums[n] + factor * in.at<Simd>(own.sheet, row + offset(n), lane);
      });
    }
    unrolled<0, block>(
        [&](auto n) VLASKEW_INLINED { out.set(own.sheet, columns.first_row(column) + offset(n), lane, sums[n]); });
  }
};

/// M in the eigenbasis, as T - tau R R^T. The real part of T is definite, so elimination needs no pivoting.
struct ColumnSystems : SpeciesSystems {
  Modes modes;
  List<Damping> damping;  ///< if any
  Spectrum inverse_pivots;
  Spectrum restoring;  ///< tau inverse(1 - tau R^T inverse(T) R), as (column, row, column)
  double tau = 0;
  Spectrum values = {}, scratch = {};

  [[nodiscard]] KOKKOS_FORCEINLINE_FUNCTION Index row(const WaveVectors::Place& own, int n) const {
    return columns.first_row(own.item) + Index{n} * columns.stride;
  }

  /// r_k at mode n, for the density, the energy and the momentum.
  [[nodiscard]] KOKKOS_FORCEINLINE_FUNCTION double restore(int k, int n) const {
    return (n % 2 == 1) == (k == 2) ? damping(n).restore[k % 2] : 0.0;
  }

  /// out = inverse(T) times the column that `source(n)` gives.
  template <class Simd, class Source>
  KOKKOS_FORCEINLINE_FUNCTION void solve(const WaveVectors::Place& own, const Source& source,
                                         const Spectrum& out) const {
    const Simd turn = tau * modes.data(0).along[axis].scale * waves.kappa<Simd>(axis, own);
    const auto inverse = [&](int n)
                             VLASKEW_INLINED { return inverse_pivots.at<Simd>(own.sheet, row(own, n), own.lane); };
    Complex<Simd> y = inverse(0) * source(0);
    out.set(own.sheet, row(own, 0), own.lane, y);
    for (int n = 1; n < columns.modes; ++n) {
      y = inverse(n) * (source(n) - scaled(modes.bands(axis, n).near[0] * turn, times_i(y)));
      out.set(own.sheet, row(own, n), own.lane, y);
    }
    for (int n = columns.modes - 2; n >= 0; --n) {
      y = out.at<Simd>(own.sheet, row(own, n), own.lane) -
          inverse(n) * scaled(modes.bands(axis, n).near[1] * turn, times_i(y));
      out.set(own.sheet, row(own, n), own.lane, y);
    }
  }

  /// R^T times the column in the scratch.
  template <class Simd>
  KOKKOS_FORCEINLINE_FUNCTION void project(const WaveVectors::Place& own, Complex<Simd> (&sums)[3]) const {
    for (int n = 0; n < columns.modes; ++n) {
      const Complex<Simd> y = scratch.at<Simd>(own.sheet, row(own, n), own.lane);
      unrolled<0, 3>([&](auto k) VLASKEW_INLINED { sums[k] = sums[k] + scaled(restore(k, n), y); });
    }
  }
};

/// Finds the pivots and `restoring`.
struct FactorColumns : ColumnSystems {
  static constexpr const char* label = "vlaskew::PlasmaInverse::factor";

  template <class Simd>
  KOKKOS_INLINE_FUNCTION void at(Index line, Index index, Index lane) const {
    const WaveVectors::Place own = waves.place(line, index, lane, columns.count);
    const Frame frame = modes.data(0).along[axis];
    const Simd kappa = waves.kappa<Simd>(axis, own), turn = tau * frame.scale * kappa;
    Simd doppler = frame.shift * kappa;
    if (given(eigenbases.values)) doppler += eigenbases.at<Simd>(sheet_across(own), own.item, lane).re;
    Complex<Simd> inverse{};
    for (int n = 0; n < columns.modes; ++n) {
      const Complex<Simd> diagonal{broadcast<Simd>(1 + (given(damping) ? tau * damping(n).loss : 0)),
                                   tau * doppler};
      inverse = inverse_of(diagonal + scaled(n / 2.0 * turn * turn, inverse));
      inverse_pivots.set(own.sheet, row(own, n), lane, inverse);
    }
    if (!given(damping)) return;

    Complex<Simd> matrix[3][3] = {};
    unrolled<0, 3>([&](auto k) VLASKEW_INLINED {
      solve<Simd>(
          own,
          [&](int n) VLASKEW_INLINED {
            return Complex<Simd>{broadcast<Simd>(-restore(k, n)), Simd{}};
          },
          scratch);
      project(own, matrix[k]);
      matrix[k][k].re += 1 / tau;
    });
    invert(matrix, [&](int i, int j, const Complex<Simd>& entry)
                       VLASKEW_INLINED { restoring.set(own.sheet, Index{9} * own.item + 3 * i + j, lane, entry); });
  }
};

/// Solves for `values` in place. A second elimination costs less than reading inverse(T) R would.
struct SolveColumns : ColumnSystems {
  static constexpr const char* label = "vlaskew::PlasmaInverse::solve";

  template <class Simd>
  KOKKOS_INLINE_FUNCTION void at(Index line, Index index, Index lane) const {
    const WaveVectors::Place own = waves.place(line, index, lane, columns.count);
    const auto value = [&](int n) VLASKEW_INLINED { return values.at<Simd>(own.sheet, row(own, n), lane); };
    if (!given(damping)) return solve<Simd>(own, value, values);

    solve<Simd>(own, value, scratch);
    Complex<Simd> moments[3] = {}, amounts[3] = {};
    project(own, moments);
    unrolled<0, 9>([&](auto n) VLASKEW_INLINED {
      amounts[n / 3] =
          amounts[n / 3] + restoring.at<Simd>(own.sheet, Index{9} * own.item + n, lane) * moments[n % 3];
    });
    const auto restored = [&](int n) VLASKEW_INLINED {
      return value(n) + scaled(restore(0, n), amounts[0]) + scaled(restore(1, n), amounts[1]) +
             scaled(restore(2, n), amounts[2]);
    };
    solve<Simd>(own, restored, values);
  }
};

}  // namespace vlaskew
