// Dougherty's collisions with one velocity axis, where a point's only column is shared between several threads.
//
// This is the partition method for banded systems. Each thread solves its part of the modes in terms of the two
// modes on either side of it. One thread then finds those, and each finishes its part. A part of a definite matrix
// is definite, so nothing needs pivoting.
#pragma once

#include <cmath>

#include "kernels/collisions/dougherty.hpp"

namespace vlaskew {

struct DoughertyParts {
  static constexpr const char* label = Dougherty::label;
  static constexpr int entries_per_mode = 5;
  Dougherty kernel;
  Rows all_scratch;

  /// The count of parts is chosen so that solving one takes about as long as joining them, and so that each has at
  /// least four modes.
  [[nodiscard]] static PointWork work(int count) {
    const Index pieces = larger(Index{1}, static_cast<Index>(std::sqrt(0.5 * count)));
    return {pieces, Index{250} * count / pieces};
  }

  template <class Simd, class Threads>
  KOKKOS_FORCEINLINE_FUNCTION void at(const Threads& threads, Index line, Index /*one*/, Index j) const {
    const PointScratch scratch{all_scratch, line, j};
    const Column column = kernel.column<double, false>(scratch, line, j, 0, kernel.modes.columns(0), 0);
    const int parts = threads.layout.parts;
    const Range own = threads.has_point ? part_of(column, threads.part, parts) : Range{0, 0};
    AxisMoments<double> before, moved;
    solve_part(column, own, before);
    threads.barrier();
    if (threads.leads()) join_parts(column, parts);
    threads.barrier();
    if (threads.has_point) find_changes(column, own, moved);
    threads.sum(before.of);
    threads.sum(moved.of);
    column.apply(own, changes, before, moved);
  }

 private:
  using Column = Dougherty::Column<double, false>;
  /// The changes must not overwrite the constants, which the neighbouring threads still read.
  static constexpr Dougherty::Entry changes = Dougherty::above_1;

  /// A mode as a constant plus multiples of the two modes after its part, and of the two before.
  struct Affine {
    double constant = 0, after[2] = {}, before[2] = {};

    /// Adds the multiples of two others.
    [[nodiscard]] KOKKOS_FORCEINLINE_FUNCTION Affine plus(double a, const Affine& x, double b,
                                                          const Affine& y) const {
      return {constant + a * x.constant + b * y.constant,
              {after[0] + a * x.after[0] + b * y.after[0], after[1] + a * x.after[1] + b * y.after[1]},
              {before[0] + a * x.before[0] + b * y.before[0], before[1] + a * x.before[1] + b * y.before[1]}};
    }
    [[nodiscard]] KOKKOS_FORCEINLINE_FUNCTION Affine given_before(const Affine (&modes)[2]) const {
      return Affine{constant, {after[0], after[1]}}.plus(before[0], modes[0], before[1], modes[1]);
    }
    [[nodiscard]] KOKKOS_FORCEINLINE_FUNCTION Affine given_after(const Affine (&modes)[2]) const {
      return Affine{constant, {}, {before[0], before[1]}}.plus(after[0], modes[0], after[1], modes[1]);
    }
  };

  [[nodiscard]] KOKKOS_FORCEINLINE_FUNCTION static Affine read(const Column& column, int n) {
    const auto entry = [&](int which) { return column.scratch.read<double>(Index{which} * column.count + n); };
    return {entry(0), {entry(1), entry(2)}, {entry(3), entry(4)}};
  }
  KOKKOS_FORCEINLINE_FUNCTION static void write(const Column& column, int n, const Affine& mode) {
    const double entries[entries_per_mode] = {mode.constant, mode.after[0], mode.after[1], mode.before[0],
                                              mode.before[1]};
    unrolled<0, entries_per_mode>(
        [&](auto which) { column.scratch.write(Index{which} * column.count + n, entries[which]); });
  }
  [[nodiscard]] KOKKOS_FORCEINLINE_FUNCTION static Range part_of(const Column& column, int part, int parts) {
    return {column.count * part / parts, column.count * (part + 1) / parts};
  }

  KOKKOS_FORCEINLINE_FUNCTION void solve_part(const Column& column, Range own, AxisMoments<double>& moments) const {
    auto row = column.elimination();
    double y[2] = {}, far[2] = {0, 1}, near[2] = {1, 0};
    for (int n = own.begin; n < own.end; ++n) {
      const Band& band = kernel.modes.bands(0, n);
      row.take(n, column.count, band);
      const double c = column.value(n);
      moments.add(n, band, c);
      row.solve(c, y);
      row.solve(0.0, far);
      row.solve(0.0, near);
      // For now, `after` refers to the next two modes.
      write(column, n, {y[0], {-row.u1[0], -row.u2[0]}, {far[0], near[0]}});
    }
    Affine next[2] = {{0, {1, 0}}, {0, {0, 1}}};
    for (int n = own.end - 1; n >= own.begin; --n) {
      Dougherty::shift(next, read(column, n).given_after(next));
      write(column, n, next[0]);
    }
  }

  /// Leaves the first two and the last two modes of each part as constants.
  KOKKOS_FORCEINLINE_FUNCTION static void join_parts(const Column& column, int parts) {
    Affine tail[2] = {};
    for (int part = 0; part < parts; ++part) {
      const Range range = part_of(column, part, parts);
      // The tail of the part before depends on this head, which so depends on itself.
      Affine known[2], head[2];
      double self[2][2];
      unrolled<0, 2>([&](auto i) {
        const Affine mode = read(column, range.begin + i);
        const Affine through = Affine{mode.constant}.plus(mode.before[0], tail[0], mode.before[1], tail[1]);
        known[i] = {through.constant, {mode.after[0], mode.after[1]}};
        self[i][0] = through.after[0];
        self[i][1] = through.after[1];
      });
      const double inverse = reciprocal((1 - self[0][0]) * (1 - self[1][1]) - self[0][1] * self[1][0]);
      head[0] = Affine{}.plus(inverse * (1 - self[1][1]), known[0], inverse * self[0][1], known[1]);
      head[1] = Affine{}.plus(inverse * self[1][0], known[0], inverse * (1 - self[0][0]), known[1]);
      const Affine earlier[2] = {tail[0].given_after(head), tail[1].given_after(head)};
      unrolled<0, 2>([&](auto i) {
        tail[i] = read(column, range.end - 2 + i).given_before(earlier);
        write(column, range.begin + i, head[i]);
        write(column, range.end - 2 + i, tail[i]);
      });
    }
    Affine next[2] = {};
    for (int part = parts - 1; part >= 0; --part) {
      const Range range = part_of(column, part, parts);
      const auto resolve = [&](int n) {
        const Affine mode{read(column, n).given_after(next).constant};
        write(column, n, mode);
        return mode;
      };
      resolve(range.end - 1);
      resolve(range.end - 2);
      const Affine second = resolve(range.begin + 1);
      next[0] = resolve(range.begin);
      next[1] = second;
    }
  }

  KOKKOS_FORCEINLINE_FUNCTION void find_changes(const Column& column, Range own, AxisMoments<double>& moved) const {
    const auto known = [&](int n) {
      return n >= 0 && n < column.count ? column.read(Dougherty::solution, n) : 0.0;
    };
    const double before[2] = {known(own.begin - 2), known(own.begin - 1)};
    const double after[2] = {known(own.end), known(own.end + 1)};
    for (int n = own.begin; n < own.end; ++n) {
      const Affine mode = read(column, n);
      const double change = mode.constant + mode.before[0] * before[0] + mode.before[1] * before[1] +
                            mode.after[0] * after[0] + mode.after[1] * after[1] - column.value(n);
      moved.add(n, kernel.modes.bands(0, n), change);
      column.write(changes, n, change);
    }
  }
};

}  // namespace vlaskew
