// Dougherty's collisions, under SW (docs/collisions.md).
//
// Mean velocity and temperature stay as they are, so the operator is linear over a step, and its axes commute.
// Along one, with g = -d/dxi, it is K = variance g g - g (X - mean), which has five diagonals. Then
//
//     exp(s K) ~ 1 + beta ((1 - gamma K)^-1 - 1),
//
// where gamma and beta make the decay of the heat flux exact. gamma starts as s / 2, so this is of second order. It
// ends at 1, where 1 - gamma K is still definite and needs no pivoting. The three lower moments of each column have
// equations of their own, and are given their exact values.
#pragma once

#include "kernels/collisions/local_maxwellian.hpp"
#include "kernels/collisions/point_scratch.hpp"

namespace vlaskew {

struct Dougherty {
  static constexpr const char* label = "vlaskew::Collisions::dougherty";
  /// What the scratch holds for each mode: the solution, and the factors of the matrix. The last three are kept
  /// only with several velocity axes, where further columns reuse them.
  enum Entry { solution, above_1, above_2, inverse_pivot, below_1, below_2 };
  Modes modes;
  Table<const LadderCoefficients> ladder;  ///< (axis, mode)
  Rows local, state;
  Rows spare = {};  ///< like the state, for the solutions of columns that are taken at the same time

  [[nodiscard]] KOKKOS_FORCEINLINE_FUNCTION static constexpr int entries_per_mode(int dimensions) {
    return dimensions > 1 ? 6 : 3;
  }

  template <class Simd>
  KOKKOS_FORCEINLINE_FUNCTION static void shift(Simd (&window)[2], const Simd& newest) {
    window[1] = window[0];
    window[0] = newest;
  }

  /// Factors 1 - gamma K into a lower and a unit upper triangle, a row at a time.
  template <class Simd>
  struct Elimination {
    Simd gamma, diffusion, drag;
    Simd l1 = {}, l2 = {}, inverse = {};
    Simd u1[2] = {}, u2[2] = {};  ///< of the last row, and of the one before

    KOKKOS_FORCEINLINE_FUNCTION void take(int n, int count, const Band& band) {
      const double bracket = n + 1 < count ? -0.5 : 0.5 * n;
      l2 = band.far[0] * (gamma - diffusion);
      l1 = -band.near[0] * drag - l2 * u1[1];
      inverse = reciprocal(1.0 + bracket * gamma + band.diagonal * diffusion - l2 * u2[1] - l1 * u1[0]);
      shift(u1, inverse * (band.near[1] * drag - l1 * u2[0]));
      shift(u2, inverse * (-band.far[1] * (gamma + diffusion)));
    }
    /// Carries the solution `y` of the lower triangle on to the last row.
    KOKKOS_FORCEINLINE_FUNCTION void solve(const Simd& right_side, Simd (&y)[2]) const {
      shift(y, inverse * (right_side - l2 * y[1] - l1 * y[0]));
    }
  };

  /// The work on one column. If columns are taken `apart`, each by its own thread, the solution goes into `spare`,
  /// and each axis has its own part of the scratch.
  template <class Simd, bool apart>
  struct Column {
    const Dougherty& kernel;
    const PointScratch& scratch;
    Index line, j;
    int axis, count;
    Index first, stride;

    [[nodiscard]] KOKKOS_FORCEINLINE_FUNCTION Simd value(int n) const {
      return get<Simd>(kernel.state, line, first + n * stride, j);
    }
    [[nodiscard]] KOKKOS_FORCEINLINE_FUNCTION Simd local(int row) const {
      return get<Simd>(kernel.local, line, row, j);
    }
    [[nodiscard]] KOKKOS_FORCEINLINE_FUNCTION Simd read(Entry entry, int n) const {
      if (apart && entry == solution) return get<Simd>(kernel.spare, line, first + n * stride, j);
      return scratch.read<Simd>(row_of(entry, n));
    }
    KOKKOS_FORCEINLINE_FUNCTION void write(Entry entry, int n, const Simd& number) const {
      if (apart && entry == solution) return put(number, kernel.spare, line, first + n * stride, j);
      scratch.write(row_of(entry, n), number);
    }
    [[nodiscard]] KOKKOS_FORCEINLINE_FUNCTION Index row_of(Entry entry, int n) const {
      return (apart ? Index{axis} * entries_per_mode(3) * static_cast<Index>(kernel.modes.bands.extent(1)) : 0) +
             Index{entry} * count + n;
    }

    [[nodiscard]] KOKKOS_FORCEINLINE_FUNCTION Elimination<Simd> elimination() const {
      const Simd gamma = local(Local::depth);
      return {gamma, gamma * local(Local::row(axis, Local::shape)), gamma * local(Local::row(axis, Local::mean))};
    }

    /// Factors the matrix, solves with its lower triangle, and adds up the column's moments.
    KOKKOS_FORCEINLINE_FUNCTION void factor(AxisMoments<Simd>& moments) const {
      Elimination<Simd> row = elimination();
      Simd y[2] = {};
      VLASKEW_ROTATE
      for (int n = 0; n < count; ++n) {
        const Band& band = kernel.modes.bands(axis, n);
        row.take(n, count, band);
        const Simd c = value(n);
        moments.add(n, band, c);
        row.solve(c, y);
        if (!apart) write(solution, n, y[0]);
        write(above_1, n, row.u1[0]);
        write(above_2, n, row.u2[0]);
        if (kernel.modes.dimensions == 1) continue;
        write(inverse_pivot, n, row.inverse);
        write(below_1, n, row.inverse * row.l1);
        write(below_2, n, row.inverse * row.l2);
      }
    }

    /// The same with the factors that an earlier call has stored.
    KOKKOS_FORCEINLINE_FUNCTION void solve_lower(AxisMoments<Simd>& moments) const {
      Simd y[2] = {};
      for (int n = 0; n < count; ++n) {
        const Simd c = value(n);
        moments.add(n, kernel.modes.bands(axis, n), c);
        shift(y, read(inverse_pivot, n) * c - read(below_2, n) * y[1] - read(below_1, n) * y[0]);
        write(solution, n, y[0]);
      }
    }

    /// Solves with the upper triangle, and updates the column.
    KOKKOS_FORCEINLINE_FUNCTION void finish(const AxisMoments<Simd>& before) const {
      AxisMoments<Simd> moved;
      Simd z[2] = {};
      VLASKEW_ROTATE
      for (int n = count - 1; n >= 0; --n) {
        shift(z, read(solution, n) - read(above_2, n) * z[1] - read(above_1, n) * z[0]);
        const Simd change = z[0] - value(n);
        moved.add(n, kernel.modes.bands(axis, n), change);
        write(solution, n, change);
      }
      apply({0, count}, solution, before, moved);
    }

    /// Adds the `changes`, which have `moved` the column's moments, and gives those their exact values.
    KOKKOS_FORCEINLINE_FUNCTION void apply(Range range, Entry changes, const AxisMoments<Simd>& before,
                                           const AxisMoments<Simd>& moved) const {
      // About the mean, the first moment fades as exp(-s), and the second's excess as exp(-2 s).
      const Simd fade = local(Local::fade), beta = local(Local::gain), mean = local(Local::row(axis, Local::mean));
      const Simd flow = before.of[1] - mean * before.of[0];
      const Simd excess =
          before.of[2] - mean * (before.of[1] + flow) - local(Local::row(axis, Local::variance)) * before.of[0];
      const AxisMoments<Simd> lacking{{Simd{} - beta * moved.of[0], Simd{} - fade * flow - beta * moved.of[1],
                                       fade * ((-2.0 + fade) * excess - 2.0 * (mean * flow)) - beta * moved.of[2]}};
      for (int n = range.begin; n < range.end; ++n) {
        const Simd change = lacking.spread(n, kernel.ladder(axis, n), beta * read(changes, n));
        put(value(n) + change, kernel.state, line, first + n * stride, j);
      }
    }
  };

  template <class Simd, bool apart>
  [[nodiscard]] KOKKOS_FORCEINLINE_FUNCTION Column<Simd, apart> column(const PointScratch& scratch, Index line,
                                                                       Index j, int axis, const Columns& columns,
                                                                       Index number) const {
    return {*this, scratch, line, j, axis, columns.modes, columns.first_row(number), columns.stride};
  }
};

}  // namespace vlaskew
