// BGK collisions for the square root (docs/collisions.md).
//
// With m the root of the Maxwellian, dC/dt = -nu C + P m, where the polynomial P keeps the moments on their exact
// course. m stays as it is, so C <- (1 - fade) C + P m is exact in time. P has 2 V + 1 *shapes*: 1, each Y_a, and
// each Y_a^2, with Y = X - mean. The moments are quadratic in their weights, so after one pass over the modes
// Newton's method needs only a few numbers.
#pragma once

#include "kernels/operators/local_maxwellian.hpp"
#include "kernels/operators/reshape.hpp"
#include "kernels/operators/slate.hpp"

namespace vlaskew {

template <int V>
struct BgkRoot {
  static constexpr const char* label = "vlaskew::Collisions::bgk_root";
  static constexpr int count = 2 * V + 1;
  static constexpr int notes_per_mode = 5;  ///< Y^p m
  Modes modes;
  Table<const Rung> rungs;  ///< (axis, mode)
  Rows local, state;
  bool counts;  ///< the collisions that are missed

  /// Of Y along an axis, in a shape or a moment.
  [[nodiscard]] KOKKOS_FORCEINLINE_FUNCTION static constexpr int power(int shape, int axis) {
    return shape == 1 + axis ? 1 : shape == 1 + V + axis ? 2 : 0;
  }

  /// The slate starts with three tables, which no GPU has the registers for: the moments between two shapes along
  /// each axis, those between the series and a shape, and Newton's matrix. Each `Factor`'s numbers follow.
  static constexpr int first_overlap = 27 * V, first_slope = first_overlap + count * count;
  static constexpr int first_factor = first_slope + count * count, table_rows = first_factor + 4 * V;
  /// Moment k between Y^i m and Y^j m.
  [[nodiscard]] KOKKOS_FORCEINLINE_FUNCTION static constexpr int gram(int axis, int k, int i, int j) {
    return ((axis * 3 + k) * 3 + i) * 3 + j;
  }

  /// m's factor along one axis. The exact second moment has Y^2 plus the last mode's `excess`.
  template <class Real>
  struct Factor {
    int first;     ///< its row on the slate
    Real unit;     ///< gives it the norm 1
    Real ends[3];  ///< the excess times the last mode of Y^p m

    [[nodiscard]] KOKKOS_FORCEINLINE_FUNCTION Real read(const Slate& slate, int n, int p) const {
      return slate.read<Real>(first + notes_per_mode * n + p);
    }

    /// Moment k between a series and Y^j m, from the series' products with each Y^p m, and its last mode.
    KOKKOS_FORCEINLINE_FUNCTION void pair(const Real (&products)[notes_per_mode], const Real& last,
                                          Real (&out)[3][3]) const {
      unrolled<0, 9>([&](auto i) VLASKEW_INLINED {
        constexpr int k = decltype(i)::value / 3, j = decltype(i)::value % 3;
        out[k][j] = unit * (k == 2 ? products[k + j] + ends[j] * last : products[k + j]);
      });
    }
  };

  [[nodiscard]] KOKKOS_FORCEINLINE_FUNCTION int first_of(int axis) const {
    return table_rows + notes_per_mode * ((axis > 0 ? modes.count[0] : 0) + (axis > 1 ? modes.count[1] : 0));
  }

  /// As `expand` has left it.
  template <class Real>
  [[nodiscard]] KOKKOS_FORCEINLINE_FUNCTION Factor<Real> factor(int axis, const Slate& slate) const {
    const auto number = [&](int i) { return slate.read<Real>(first_factor + 4 * axis + i); };
    return {first_of(axis), number(3), {number(0), number(1), number(2)}};
  }

  /// One march gives all five series, each a mode behind the one before.
  template <class Real>
  KOKKOS_FORCEINLINE_FUNCTION void expand(int axis, Index line, Index j, const Slate& slate) const {
    Factor<Real> out{first_of(axis), {}, {}};
    const int size = modes.count[axis];
    const Real mean = get<Real>(local, line, Local::row(axis, Local::mean), j);
    GaussianModes<Real> gaussian(mean, 2.0 * get<Real>(local, line, Local::row(axis, Local::shape), j));
    Real behind[4] = {}, here[4] = {}, sums[7] = {};
    for (int front = 0; front < size + 4; ++front) {
      Real ahead{};
      if (front < size) {
        ahead = gaussian.next(rungs(axis, front));
        slate.write(out.first + notes_per_mode * front, ahead);
        sums[0] += ahead * ahead;
      }
      unrolled<1, notes_per_mode>([&](auto level) VLASKEW_INLINED {
        constexpr int p = decltype(level)::value;
        Real value{};
        if (const int n = front - p; n >= 0 && n < size) {
          const Band& band = modes.bands(axis, n);
          value = band.near[0] * behind[p - 1] - mean * here[p - 1] + band.near[1] * ahead;
          slate.write(out.first + notes_per_mode * n + p, value);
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
    const Real inverse = 1.0 / sums[0];
    out.unit = root(inverse);
    for (int p = 0; p < 3; ++p) out.ends[p] = modes.bands(axis, size - 1).excess * out.read(slate, size - 1, p);
    unrolled<0, 4>([&](auto i) { slate.write(first_factor + 4 * axis + i, i < 3 ? out.ends[i % 3] : out.unit); });
    VLASKEW_UNROLL
    for (int i = 0; i < 9; ++i) {
      const Real end = out.ends[i / 3] * out.read(slate, size - 1, i % 3);
      for (int k = 0; k < 3; ++k)
        slate.write(gram(axis, k, i / 3, i % 3), inverse * (sums[k + i / 3 + i % 3] + (k == 2 ? 1.0 : 0.0) * end));
    }
  }

  /// Moment k between the series and shape i times m, times `gain`.
  template <class Real, class Threads>
  KOKKOS_FORCEINLINE_FUNCTION void find_overlaps(const Threads& threads, Index line, Index j, const Slate& slate,
                                                 const Real& gain) const {
    Real overlaps[count * count] = {};
    const Range own = threads.share(modes.columns(0).count);
    for (int column = own.begin; column < own.end; ++column) {
      Factor<Real> factors[V];
      unrolled<0, V>([&](auto a) VLASKEW_INLINED { factors[a] = factor<Real>(a, slate); });
      const ModeIndex start = modes.index<V>(0, column);
      Real pairs[V][3][3];
      Real products[notes_per_mode] = {};
      Real c{};
      for (int n = 0; n < modes.count[0]; ++n) {
        c = get<Real>(state, line, start.row + n, j);
        unrolled<0, notes_per_mode>([&](auto p)
                                        VLASKEW_INLINED { products[p] += c * factors[0].read(slate, n, p); });
      }
      factors[0].pair(products, c, pairs[0]);
      for (int a = 1; a < V; ++a) {
        for (int p = 0; p < notes_per_mode; ++p) products[p] = factors[a].read(slate, start.of[a], p);
        factors[a].pair(products, broadcast<Real>(start.of[a] + 1 == modes.count[a] ? 1 : 0), pairs[a]);
      }
      VLASKEW_UNROLL
      for (int k = 0; k < count; ++k) {
        VLASKEW_UNROLL
        for (int i = 0; i < count; ++i) {
          Real across = gain;
          for (int a = 1; a < V; ++a) across *= pairs[a][power(k, a)][power(i, a)];
          overlaps[k * count + i] += across * pairs[0][power(k, 0)][power(i, 0)];
        }
      }
    }
    threads.sum(overlaps);
    if (threads.leads()) unrolled<0, count * count>([&](auto i) { slate.write(first_overlap + i, overlaps[i]); });
    threads.barrier();
  }

  /// Solves rest_k + sum_i p_i (2 overlaps_ki + sum_j gram_kij p_j) = 0. Returns the size of the last step.
  template <class Real, class Threads>
  KOKKOS_FORCEINLINE_FUNCTION Real find_weights(const Threads& threads, const Slate& slate,
                                                const Real (&rest)[count], const Real& fade,
                                                Real (&weights)[count]) const {
    Real size{};
    const Range own = threads.share(count);
    for (int iteration = 0; iteration < 24; ++iteration) {
      VLASKEW_ROLLED
      for (int k = own.begin; k < own.end; ++k) {
        unrolled<0, count>([&](auto i) VLASKEW_INLINED {
          Real slope = slate.read<Real>(first_overlap + k * count + i);
          unrolled<0, count>([&](auto l) VLASKEW_INLINED {
            Real term = weights[l];
            for (int a = 0; a < V; ++a) term *= slate.read<Real>(gram(a, power(k, a), power(i, a), power(l, a)));
            slope += term;
          });
          slate.write(first_slope + k * count + i, slope);
        });
      }
      threads.barrier();
      Real slopes[count][count], step[count];
      VLASKEW_UNROLL
      for (int k = 0; k < count; ++k) {
        step[k] = rest[k];
        VLASKEW_UNROLL
        for (int i = 0; i < count; ++i) {
          const Real slope = slate.read<Real>(first_slope + k * count + i);
          slopes[k][i] = 2.0 * slope;
          step[k] += weights[i] * (slate.read<Real>(first_overlap + k * count + i) + slope);
        }
      }
      solve_definite(slopes, step);
      size = Real{};
      for (int i = 0; i < count; ++i) {
        weights[i] -= step[i];
        size += magnitude(step[i]);
      }
      const Real zero{};
      size = fade > 0.0 ? size : zero;
      if (threads.all(size <= small)) break;
    }
    return size;
  }

  template <class Real>
  KOKKOS_FORCEINLINE_FUNCTION void at(Index line, Index j, const Slate& slate) const {
    collide<Real>(OneThread{}, line, j, slate);
  }

  template <class Real, class Threads>
  KOKKOS_FORCEINLINE_FUNCTION void collide(const Threads& threads, Index line, Index j, const Slate& slate) const {
    const auto own = [&](int row) { return get<Real>(local, line, row, j); };
    const Range axes = threads.share(V);
    for (int a = axes.begin; a < axes.end; ++a) expand<Real>(a, line, j, slate);
    threads.barrier();
    const Real zero{}, one = broadcast<Real>(1);
    Real fade = own(Local::fade);
    const Real height = root(fade > 0.0 ? own(Local::density) : one);
    find_overlaps(threads, line, j, slate, (1.0 - fade) / height);

    // What fading takes from the moments, less what they should lose: each temperature relaxes at the rate itself.
    Real rest[count] = {(fade - 2.0) * fade};
    for (int a = 0; a < V; ++a) {
      rest[1 + V + a] =
          fade * ((fade - 1.0) * own(Local::row(a, Local::present)) - own(Local::row(a, Local::variance)));
    }
    Real weights[count] = {fade};
    const auto found = find_weights(threads, slate, rest, fade, weights) <= small;
    const Real missed = FindMaxwellian::collisions_counted(own(Local::density), found ? zero : fade);
    if (counts && threads.leads()) put(own(Local::missed) + missed, local, line, Local::missed, j);
    fade = found ? fade : zero;
    Real unit = height;
    Factor<Real> factors[V];
    unrolled<0, V>([&](auto a) VLASKEW_INLINED {
      factors[a] = factor<Real>(a, slate);
      unit *= factors[a].unit;
    });
    for (int i = 0; i < count; ++i) weights[i] = fade > 0.0 ? unit * weights[i] : zero;

    const Range columns = threads.share(modes.columns(0).count);
    for (int column = columns.begin; column < columns.end; ++column) {
      const ModeIndex start = modes.index<V>(0, column);
      Real along_x[3] = {};
      VLASKEW_UNROLL
      for (int i = 0; i < count; ++i) {
        Real term = weights[i];
        for (int a = 1; a < V; ++a) term *= factors[a].read(slate, start.of[a], power(i, a));
        along_x[power(i, 0)] += term;
      }
      for (int n = 0; n < modes.count[0]; ++n) {
        const Real c = get<Real>(state, line, start.row + n, j);
        Real change = -fade * c;
        unrolled<0, 3>([&](auto p) VLASKEW_INLINED { change += along_x[p] * factors[0].read(slate, n, p); });
        put(c + change, state, line, start.row + n, j);
      }
    }
  }

 private:
  /// A step this small leaves an error, its square, below round-off.
  static constexpr double small = 1e-9;
};

}  // namespace vlaskew
