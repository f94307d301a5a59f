// BGK collisions for the square root (docs/collisions.md).
//
// With m the root of the Maxwellian, dC/dt = -nu C + P m, where the polynomial P keeps the moments on their exact
// course. m stays as it is, so C <- (1 - fade) C + P m is exact in time. P has 2 V + 1 *shapes*: 1, each Y_a, and
// each Y_a^2, with Y = X - mean. The moments are quadratic in their weights, so after one pass over the modes
// Newton's method needs only a few numbers.
#pragma once

#include "kernels/collisions/local_maxwellian.hpp"
#include "kernels/collisions/point_scratch.hpp"
#include "kernels/corrections/reshape.hpp"

namespace vlaskew {

template <int V>
struct BgkRoot {
  static constexpr const char* label = "vlaskew::Collisions::bgk_root";
  static constexpr int count = 2 * V + 1;
  static constexpr int entries_per_mode = 5;  ///< the series Y^p m, for p from 0 to 4
  Modes modes;
  Table<const LadderCoefficients> ladder;  ///< (axis, mode)
  Rows local, state;
  bool counts;  ///< whether to count the collisions at which Newton's method fails

  /// The power of Y along an axis, in a shape or a moment.
  [[nodiscard]] KOKKOS_FORCEINLINE_FUNCTION static constexpr int power(int shape, int axis) {
    return shape == 1 + axis ? 1 : shape == 1 + V + axis ? 2 : 0;
  }

  /// The scratch starts with three tables, which no GPU has the registers for: the moments between two shapes along
  /// each axis, those between the series and a shape, and Newton's matrix. Each `Factor`'s numbers follow.
  static constexpr int first_overlap = 27 * V, first_slope = first_overlap + count * count;
  static constexpr int first_factor = first_slope + count * count, table_rows = first_factor + 4 * V;
  /// The row of the scratch that holds moment k between Y^i m and Y^j m.
  [[nodiscard]] KOKKOS_FORCEINLINE_FUNCTION static constexpr int gram(int axis, int k, int i, int j) {
    return ((axis * 3 + k) * 3 + i) * 3 + j;
  }

  /// m's factor along one axis. The exact second moment has Y^2 plus the last mode's `excess`.
  template <class Simd>
  struct Factor {
    int first;     ///< its row in the scratch
    Simd unit;     ///< gives it the norm 1
    Simd ends[3];  ///< the excess times the last mode of Y^p m

    [[nodiscard]] KOKKOS_FORCEINLINE_FUNCTION Simd read(const PointScratch& scratch, int n, int p) const {
      return scratch.read<Simd>(first + entries_per_mode * n + p);
    }

    /// Moment k between a series and Y^j m, from the series' products with each Y^p m, and its last mode.
    KOKKOS_FORCEINLINE_FUNCTION void pair(const Simd (&products)[entries_per_mode], const Simd& last,
                                          Simd (&out)[3][3]) const {
      unrolled<0, 9>([&](auto i) VLASKEW_INLINED {
        constexpr int k = decltype(i)::value / 3, j = decltype(i)::value % 3;
        out[k][j] = unit * (k == 2 ? products[k + j] + ends[j] * last : products[k + j]);
      });
    }
  };

  [[nodiscard]] KOKKOS_FORCEINLINE_FUNCTION int first_of(int axis) const {
    return table_rows + entries_per_mode * ((axis > 0 ? modes.count[0] : 0) + (axis > 1 ? modes.count[1] : 0));
  }

  /// Reads the `Factor` that `expand` has stored.
  template <class Simd>
  [[nodiscard]] KOKKOS_FORCEINLINE_FUNCTION Factor<Simd> factor(int axis, const PointScratch& scratch) const {
    const auto number = [&](int i) { return scratch.read<Simd>(first_factor + 4 * axis + i); };
    return {first_of(axis), number(3), {number(0), number(1), number(2)}};
  }

  /// Stores the five series Y^p m along one axis, and their moments. One pass over the modes gives all five, each a
  /// mode behind the one before.
  template <class Simd>
  KOKKOS_FORCEINLINE_FUNCTION void expand(int axis, Index line, Index j, const PointScratch& scratch) const {
    Factor<Simd> out{first_of(axis), {}, {}};
    const int size = modes.count[axis];
    const Simd mean = get<Simd>(local, line, Local::row(axis, Local::mean), j);
    GaussianModes<Simd> gaussian(mean, 2.0 * get<Simd>(local, line, Local::row(axis, Local::shape), j));
    Simd behind[4] = {}, here[4] = {}, sums[7] = {};
    for (int front = 0; front < size + 4; ++front) {
      Simd ahead{};
      if (front < size) {
        ahead = gaussian.next(ladder(axis, front));
        scratch.write(out.first + entries_per_mode * front, ahead);
        sums[0] += ahead * ahead;
      }
      unrolled<1, entries_per_mode>([&](auto level) VLASKEW_INLINED {
        constexpr int p = decltype(level)::value;
        Simd value{};
        if (const int n = front - p; n >= 0 && n < size) {
          const Band& band = modes.bands(axis, n);
          value = band.near[0] * behind[p - 1] - mean * here[p - 1] + band.near[1] * ahead;
          scratch.write(out.first + entries_per_mode * n + p, value);
          if constexpr (p < 4) {
            sums[2 * p - 1] += value * here[p - 1];
            sums[2 * p] += value * value;
          }
        }
        behind[p - 1] = here[p - 1];
        here[p - 1] = ahead;
        ahead = value;
      });
    }
    const Simd inverse = 1.0 / sums[0];
    out.unit = root(inverse);
    for (int p = 0; p < 3; ++p) out.ends[p] = modes.bands(axis, size - 1).excess * out.read(scratch, size - 1, p);
    unrolled<0, 4>([&](auto i) { scratch.write(first_factor + 4 * axis + i, i < 3 ? out.ends[i % 3] : out.unit); });
    VLASKEW_UNROLL
    for (int i = 0; i < 9; ++i) {
      const Simd end = out.ends[i / 3] * out.read(scratch, size - 1, i % 3);
      for (int k = 0; k < 3; ++k)
        scratch.write(gram(axis, k, i / 3, i % 3),
                      inverse * (sums[k + i / 3 + i % 3] + (k == 2 ? 1.0 : 0.0) * end));
    }
  }

  /// Moment k between the series and shape i times m, times `gain`.
  template <class Simd, class Threads>
  KOKKOS_FORCEINLINE_FUNCTION void find_overlaps(const Threads& threads, Index line, Index j,
                                                 const PointScratch& scratch, const Simd& gain) const {
    Simd overlaps[count * count] = {};
    const Range own = threads.share(modes.columns(0).count);
    for (int column = own.begin; column < own.end; ++column) {
      Factor<Simd> factors[V];
      unrolled<0, V>([&](auto a) VLASKEW_INLINED { factors[a] = factor<Simd>(a, scratch); });
      const ModeIndex start = modes.index<V>(0, column);
      Simd pairs[V][3][3];
      Simd products[entries_per_mode] = {};
      Simd c{};
      for (int n = 0; n < modes.count[0]; ++n) {
        c = get<Simd>(state, line, start.row + n, j);
        unrolled<0, entries_per_mode>([&](auto p)
                                          VLASKEW_INLINED { products[p] += c * factors[0].read(scratch, n, p); });
      }
      factors[0].pair(products, c, pairs[0]);
      for (int a = 1; a < V; ++a) {
        for (int p = 0; p < entries_per_mode; ++p) products[p] = factors[a].read(scratch, start.of[a], p);
        factors[a].pair(products, broadcast<Simd>(start.of[a] + 1 == modes.count[a] ? 1 : 0), pairs[a]);
      }
      VLASKEW_UNROLL
      for (int k = 0; k < count; ++k) {
        VLASKEW_UNROLL
        for (int i = 0; i < count; ++i) {
          Simd across = gain;
          for (int a = 1; a < V; ++a) across *= pairs[a][power(k, a)][power(i, a)];
          overlaps[k * count + i] += across * pairs[0][power(k, 0)][power(i, 0)];
        }
      }
    }
    threads.sum(overlaps);
    if (threads.leads()) unrolled<0, count * count>([&](auto i) { scratch.write(first_overlap + i, overlaps[i]); });
    threads.barrier();
  }

  /// Solves rest_k + sum_i p_i (2 overlaps_ki + sum_j gram_kij p_j) = 0. Returns the size of the last step.
  template <class Simd, class Threads>
  KOKKOS_FORCEINLINE_FUNCTION Simd find_weights(const Threads& threads, const PointScratch& scratch,
                                                const Simd (&rest)[count], const Simd& fade,
                                                Simd (&weights)[count]) const {
    Simd size{};
    const Range own = threads.share(count);
    for (int iteration = 0; iteration < 24; ++iteration) {
      VLASKEW_ROLLED
      for (int k = own.begin; k < own.end; ++k) {
        unrolled<0, count>([&](auto i) VLASKEW_INLINED {
          Simd slope = scratch.read<Simd>(first_overlap + k * count + i);
          unrolled<0, count>([&](auto l) VLASKEW_INLINED {
            Simd term = weights[l];
            for (int a = 0; a < V; ++a) term *= scratch.read<Simd>(gram(a, power(k, a), power(i, a), power(l, a)));
            slope += term;
          });
          scratch.write(first_slope + k * count + i, slope);
        });
      }
      threads.barrier();
      Simd slopes[count][count], step[count];
      VLASKEW_UNROLL
      for (int k = 0; k < count; ++k) {
        step[k] = rest[k];
        VLASKEW_UNROLL
        for (int i = 0; i < count; ++i) {
          const Simd slope = scratch.read<Simd>(first_slope + k * count + i);
          slopes[k][i] = 2.0 * slope;
          step[k] += weights[i] * (scratch.read<Simd>(first_overlap + k * count + i) + slope);
        }
      }
      solve_definite(slopes, step);
      size = Simd{};
      for (int i = 0; i < count; ++i) {
        weights[i] -= step[i];
        size += magnitude(step[i]);
      }
      const Simd zero{};
      size = fade > 0.0 ? size : zero;
      if (threads.all(size <= small)) break;
    }
    return size;
  }

  template <class Simd, class Threads>
  KOKKOS_FORCEINLINE_FUNCTION void collide(const Threads& threads, Index line, Index j,
                                           const PointScratch& scratch) const {
    const auto own = [&](int row) { return get<Simd>(local, line, row, j); };
    const Range axes = threads.share(V);
    for (int a = axes.begin; a < axes.end; ++a) expand<Simd>(a, line, j, scratch);
    threads.barrier();
    const Simd zero{}, one = broadcast<Simd>(1);
    Simd fade = own(Local::fade);
    const Simd height = root(fade > 0.0 ? own(Local::density) : one);
    find_overlaps(threads, line, j, scratch, (1.0 - fade) / height);

    // What the factor 1 - fade takes from the moments, less what they should lose: each temperature relaxes at the
    // collision rate.
    Simd rest[count] = {(fade - 2.0) * fade};
    for (int a = 0; a < V; ++a) {
      const Simd offset = own(Local::row(a, Local::offset));
      rest[1 + a] = (1.0 - fade) * (1.0 - fade) * offset;
      rest[1 + V + a] = offset * rest[1 + a] + fade * ((fade - 1.0) * own(Local::row(a, Local::present)) -
                                                       own(Local::row(a, Local::variance)));
    }
    Simd weights[count] = {fade};
    const auto found = find_weights(threads, scratch, rest, fade, weights) <= small;
    const Simd missed = FindMaxwellian::collisions_counted(own(Local::density), found ? zero : fade);
    if (counts && threads.leads()) put(own(Local::missed) + missed, local, line, Local::missed, j);
    fade = found ? fade : zero;
    Simd unit = height;
    Factor<Simd> factors[V];
    unrolled<0, V>([&](auto a) VLASKEW_INLINED {
      factors[a] = factor<Simd>(a, scratch);
      unit *= factors[a].unit;
    });
    for (int i = 0; i < count; ++i) weights[i] = fade > 0.0 ? unit * weights[i] : zero;

    const Range columns = threads.share(modes.columns(0).count);
    for (int column = columns.begin; column < columns.end; ++column) {
      const ModeIndex start = modes.index<V>(0, column);
      Simd along_x[3] = {};
      VLASKEW_UNROLL
      for (int i = 0; i < count; ++i) {
        Simd term = weights[i];
        for (int a = 1; a < V; ++a) term *= factors[a].read(scratch, start.of[a], power(i, a));
        along_x[power(i, 0)] += term;
      }
      for (int n = 0; n < modes.count[0]; ++n) {
        const Simd c = get<Simd>(state, line, start.row + n, j);
        Simd change = -fade * c;
        unrolled<0, 3>([&](auto p) VLASKEW_INLINED { change += along_x[p] * factors[0].read(scratch, n, p); });
        put(c + change, state, line, start.row + n, j);
      }
    }
  }

 private:
  /// A step this small leaves an error, its square, below round-off.
  static constexpr double small = 1e-9;
};

}  // namespace vlaskew
