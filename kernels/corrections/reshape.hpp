// Multiplying a species' series by a quadratic in xi, chosen to give its moments set values. Hypercollisions and
// adaptation restore the square root's moments this way at each point, and exact conservation those of the box.
//
// The V + 2 *shapes* of the quadratic are 1, each X_a, and Q = sum w_a X_a X_a, where X_a is the truncated matrix
// of xi_a, and w_a the share of the axis in the squared scales. The moments are those of 1, xi_a and sum w_a
// xi_a^2.
#pragma once

#include "kernels/grid/moments.hpp"

namespace vlaskew {

/// Solves a small system that is close to symmetric and definite, and so needs no pivoting. Leaves the solution in
/// `b`.
template <int n, class Simd>
KOKKOS_FORCEINLINE_FUNCTION void solve_definite(Simd (&a)[n][n], Simd (&b)[n]) {
  VLASKEW_UNROLL
  for (int i = 0; i < n; ++i) {
    const Simd inverse = 1.0 / a[i][i];
    b[i] *= inverse;
    VLASKEW_UNROLL
    for (int c = i + 1; c < n; ++c) a[i][c] *= inverse;
    VLASKEW_UNROLL
    for (int r = 0; r < n; ++r) {
      if (r == i) continue;
      b[r] -= a[r][i] * b[i];
      VLASKEW_UNROLL
      for (int c = i + 1; c < n; ++c) a[r][c] -= a[r][i] * a[i][c];
    }
  }
}

template <int V>
struct Reshaper {
  static constexpr int count = V + 2;
  template <class Simd>
  struct Shapes {
    Simd of[count];
  };

  const Modes& modes;
  Index line, j;
  double shares[V];

  KOKKOS_FORCEINLINE_FUNCTION Reshaper(const Modes& own, Index line, Index point)
      : modes(own), line(line), j(point) {
    double sum = 0;
    unrolled<0, V>([&](auto a) { sum += shares[a] = modes.data(0).along[a].scale * modes.data(0).along[a].scale; });
    unrolled<0, V>([&](auto a) { shares[a] = V == 1 ? 1 : shares[a] / sum; });
  }

  /// Walks along x's modes of a series, and keeps the neighbours on that axis in registers. It reads two modes
  /// ahead, so with one axis the series may be overwritten behind it.
  template <class Simd>
  struct Walker {
    const Reshaper& at;
    const Rows& series;
    Simd window[5];

    KOKKOS_FORCEINLINE_FUNCTION Walker(const Reshaper& reshaper, const Rows& rows, const ModeIndex& n)
        : at(reshaper), series(rows) {
      const Band& band = at.modes.bands(0, n.of[0]);
      window[1] = read(n, band.far_offset[0]);
      window[2] = read(n, band.near_offset[0]);
      window[3] = read(n, 0);
      window[4] = read(n, band.near_offset[1]);
    }

    [[nodiscard]] KOKKOS_FORCEINLINE_FUNCTION Simd read(const ModeIndex& n, int offset) const {
      return get<Simd>(series, at.line, n.row + offset, at.j);
    }

    /// Mode n of each shape times the series. Each call takes the next n.
    KOKKOS_FORCEINLINE_FUNCTION Shapes<Simd> shapes(const ModeIndex& n) {
      unrolled<0, 4>([&](auto i) VLASKEW_INLINED { window[i] = window[i + 1]; });
      window[4] = read(n, at.modes.bands(0, n.of[0]).far_offset[1]);
      Shapes<Simd> y{{window[2]}};
      unrolled<0, V>([&](auto a) VLASKEW_INLINED {
        const Band& band = at.modes.bands(a.value, n.of[a]);
        const auto c = [&](int place, int offset)
                           VLASKEW_INLINED { return a == 0 ? window[place] : read(n, offset); };
        y.of[1 + a] = band.near[0] * c(1, band.near_offset[0]) + band.near[1] * c(3, band.near_offset[1]);
        const auto twice = [&]() VLASKEW_INLINED {
          return band.far[0] * c(0, band.far_offset[0]) + band.diagonal * y.of[0] +
                 band.far[1] * c(4, band.far_offset[1]);
        };
        if (V == 1) y.of[V + 1] = twice();
        if (V > 1) y.of[V + 1] += at.shares[a] * twice();
      });
      return y;
    }
  };

  /// out = the series times 1 + sum change_i shape_i, from mode n up to `end` along x. `Factor` is `Simd` or
  /// `double`.
  template <class Simd, class Factor>
  KOKKOS_FORCEINLINE_FUNCTION void reshape(const Rows& series, const Rows& out, ModeIndex n, int end,
                                           const Factor (&change)[count]) const {
    Walker<Simd> walker(*this, series, n);
    VLASKEW_ROTATE
    for (; n.of[0] < end; ++n.of[0], ++n.row) {
      Shapes<Simd> y = walker.shapes(n);
      Simd sum = change[0] * y.of[0];
      unrolled<1, count>([&](auto i) VLASKEW_INLINED { sum += change[i] * y.of[i]; });
      put(y.of[0] + sum, out, line, n.row, j);
    }
  }

  /// Calls `work(n, end)` for the part of each column along x that lies among these rows.
  template <class Work>
  KOKKOS_FORCEINLINE_FUNCTION void each_column(const Range& rows, const Work& work) const {
    for (ModeIndex n = modes.at_row<V>(rows.begin); n.row < rows.end; modes.next<V>(n)) {
      const int end = smaller(modes.count[0], n.of[0] + rows.end - n.row);
      work(n, end);
      if (V == 1) return;
      n.row += end - 1 - n.of[0];
      n.of[0] = end - 1;
    }
  }

  /// `trial` is `series` times a quadratic p. Its moment k is then sum_i slopes[k][i] p_i, and the derivative by
  /// p_i is slopes[k][i], or twice that under the square root. `copy`, if given, gets the series.
  template <bool square_root, class Threads, class Simd>
  KOKKOS_FORCEINLINE_FUNCTION void find_slopes(const Threads& threads, const Rows& series, const Rows& trial,
                                               const Rows& copy, Simd (&slopes)[count][count]) const {
    const auto walk_with = [&](auto differs) VLASKEW_INLINED {
      each_column(threads.share(modes.total), [&](ModeIndex n, int end) VLASKEW_INLINED {
        Walker<Simd> walker(*this, series, n);
        Walker<Simd> other(*this, trial, n);
        VLASKEW_ROTATE
        for (; n.of[0] < end; ++n.of[0], ++n.row) {
          Shapes<Simd> y = walker.shapes(n);
          if (given(copy)) put(y.of[0], copy, line, n.row, j);
          if (differs) add_slopes<square_root>(n, y, other.shapes(n), slopes);
          if (!differs) add_slopes<square_root>(n, y, y, slopes);
        }
      });
    };
    if (square_root && trial.data() != series.data()) {
      walk_with(Constant<1>{});
    } else {
      walk_with(Constant<0>{});
    }
    unrolled<0, count>([&](auto k) { threads.sum(slopes[k]); });
  }

  template <bool square_root, class Simd>
  KOKKOS_FORCEINLINE_FUNCTION void add_slopes(const ModeIndex& n, const Shapes<Simd>& y, const Shapes<Simd>& trial,
                                              Simd (&slopes)[count][count]) const {
    Shapes<std::conditional_t<square_root, Simd, double>> dual{};
    if constexpr (square_root) {
      dual = trial;
      double excess = 0;
      unrolled<0, V>([&](auto a) VLASKEW_INLINED { excess += shares[a] * modes.bands(a.value, n.of[a]).excess; });
      dual.of[V + 1] += excess * dual.of[0];
    } else {
      unrolled<0, V>([&](auto a) VLASKEW_INLINED {
        double others = 1;
        unrolled<0, V>([&](auto b) VLASKEW_INLINED {
          if (a != b) others *= modes.bands(b.value, n.of[b]).integrals[0];
        });
        const Band& band = modes.bands(a.value, n.of[a]);
        dual.of[0] = others * band.integrals[0];
        dual.of[1 + a] = others * band.integrals[1];
        dual.of[V + 1] += shares[a] * others * band.integrals[2];
      });
    }
    const auto add = [&](auto k) VLASKEW_INLINED {
      unrolled<0, count>([&](auto i) VLASKEW_INLINED { slopes[k][i] += dual.of[k] * y.of[i]; });
    };
    // Under SW the odd modes along x carry its momentum, and nothing else.
    const bool odd = (n.of[0] & 1) != 0;
    if (square_root || odd) add(Constant<1>{});
    if (!square_root && odd) return;
    add(Constant<0>{});
    unrolled<2, count>(add);
  }
};

/// A pending move of a basis: along each axis, old xi = ratio * new xi + offset.
struct BasisMove {
  double ratio[3], offset[3];
};

/// Gives the square root back the moments that it had: after damping its modes, which happens here, or after a move
/// of its basis. Newton's method finds the quadratic. A point where it fails, in a vacuum or where the series is
/// only noise, keeps the series that it came with.
template <int V>
struct RestoreRoot {
  static constexpr const char* label = "vlaskew::Reshape::restore_root";
  static constexpr int count = V + 2;
  Modes modes;
  Rows state, scratch;
  MomentRows before;
  int species;
  Table<double> kept;    ///< the share of each mode that damping leaves, as (axis, mode); or not given
  List<BasisMove> move;  ///< the move of the basis; not given if there was none

  [[nodiscard]] KOKKOS_FORCEINLINE_FUNCTION double share_kept(const ModeIndex& n) const {
    double share = 1;
    if (given(kept)) unrolled<0, V>([&](auto a) VLASKEW_INLINED { share *= kept(a.value, n.of[a]); });
    return share;
  }

  template <class Simd>
  KOKKOS_FORCEINLINE_FUNCTION void find_targets(const Reshaper<V>& reshaper, Simd (&target)[count]) const {
    const auto old = [&](int k) { return before.of<Simd>(species, k, reshaper.line, reshaper.j); };
    double volume = 1;
    target[0] = old(0);
    unrolled<0, V>([&](auto a) {
      const double r = given(move) ? move(0).ratio[a] : 1.0;
      const double d = given(move) ? move(0).offset[a] : 0.0;
      volume *= r;
      target[1 + a] = (old(1 + a) - d * target[0]) / r;
      target[V + 1] += reshaper.shares[a] / (r * r) * (old(1 + V + a) - 2 * d * old(1 + a) + d * d * target[0]);
    });
    unrolled<0, count>([&](auto k) { target[k] /= volume; });
  }

  template <class Simd, class Threads>
  KOKKOS_FORCEINLINE_FUNCTION void at(const Threads& threads, Index line, Index /*one*/, Index j) const {
    const Reshaper<V> reshaper(modes, line, j);
    const Range own = threads.share(modes.total);
    const auto each_mode = [&](const Rows& to, const auto& value) VLASKEW_INLINED {
      for (ModeIndex n = modes.at_row<V>(own.begin); n.row < own.end; modes.next<V>(n))
        put(value(n), to, line, n.row, j);
    };
    each_mode(scratch, [&](const ModeIndex& n) { return share_kept(n) * get<Simd>(state, line, n.row, j); });
    threads.barrier();
    Simd target[count] = {};
    find_targets(reshaper, target);
    // The problem is homogeneous, so a thin plasma is no harder than a dense one once it is scaled.
    const auto present = target[0] > 1e-280;
    const Simd unit = 1.0 / (present ? target[0] : broadcast<Simd>(1));

    Simd change[count] = {};
    Simd size{};
    constexpr double small = 3e-9;  // a step this small leaves an error, its square, below round-off
    for (int iteration = 0; iteration < 16; ++iteration) {
      Simd slopes[count][count] = {};
      reshaper.template find_slopes<true>(
          threads, scratch, Rows(iteration == 0 ? scratch.data() : state.data(), state.layout()), Rows(), slopes);
      Simd step[count];
      unrolled<0, count>([&](auto k) {
        Simd gained{};
        unrolled<0, count>([&](auto i) { gained += change[i] * slopes[k][i]; });
        step[k] = 0.5 * unit * ((target[k] - slopes[k][0]) - gained);
        unrolled<0, count>([&](auto i) { slopes[k][i] *= unit; });
      });
      solve_definite(slopes, step);
      size = Simd{};
      unrolled<0, count>([&](auto i) {
        change[i] += present ? step[i] : Simd{};
        size += present ? magnitude(step[i]) : Simd{};
      });
      reshaper.each_column(own, [&](const ModeIndex& n, int end) VLASKEW_INLINED {
        reshaper.template reshape<Simd>(scratch, state, n, end, change);
      });
      if (threads.all(size <= small)) break;
    }
    const auto fitted = (present ? size : broadcast<Simd>(1)) <= small;
    if (all_lanes(fitted)) return;
    each_mode(state, [&](const ModeIndex& n) {
      return fitted ? get<Simd>(state, line, n.row, j) : get<Simd>(scratch, line, n.row, j) / share_kept(n);
    });
  }
};

/// Launches `RestoreRoot`, whose members describe the arguments.
void restore_root(Device& device, Index points, const Modes& modes, const Rows& state, const Rows& scratch,
                  const MomentRows& before, int species, const Table<double>& kept, const List<BasisMove>& move);

}  // namespace vlaskew
