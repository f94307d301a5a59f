// The periodic grid, and the central difference along each of its axes.
#pragma once

#include "kernels/backend/views.hpp"

#if VLASKEW_CPU_TUNING
#include "kernels/cpu/grid/periodic_load.hpp"
#endif

namespace vlaskew {

/// D f_i = sum over d of w_d (f_(i+d) - f_(i-d)). The exact derivative is one that reaches around half the period.
struct Derivative {
  static constexpr int near_reach = 4;
  int points;
  int reach;
  double near[near_reach];     ///< the first weights
  List<const double> weights;  ///< all of them

  /// Moves two points one step further apart.
  KOKKOS_FORCEINLINE_FUNCTION void widen(int& left, int& right) const {
    right = right + 1 == points ? 0 : right + 1;
    left = (left == 0 ? points : left) - 1;
  }

  template <class Simd, class Value>
  [[nodiscard]] KOKKOS_FORCEINLINE_FUNCTION Simd of(int i, const Value& value) const {
    Simd sum{};
    for (int d = 0, left = i, right = i; d < reach; ++d) {
      widen(left, right);
      sum += weights(d) * (value(right) - value(left));
    }
    return sum;
  }
};

/// A *line* is all points along x at one (y, z). `at[1]` and `at[2]` are its indices along those axes.
struct Line {
  Index index;
  int at[3];
};

/// Where space is split along y or z: the `reach` planes below a rank's box, and then those above it, as (plane and
/// the other of y and z, row, x).
struct Halos {
  Rows along[3];
};

struct Mesh {
  int dimensions;
  Derivative along[3];  ///< an absent axis has one point
  Index lines;
  Index pitch;

  [[nodiscard]] KOKKOS_FORCEINLINE_FUNCTION int points() const { return along[0].points; }

  [[nodiscard]] KOKKOS_FORCEINLINE_FUNCTION Line locate(Index line) const {
    const auto flat = static_cast<unsigned>(line);
    const unsigned z = dimensions < 3 ? 0 : flat / static_cast<unsigned>(along[1].points);
    return {line, {0, static_cast<int>(flat - z * along[1].points), static_cast<int>(z)}};
  }

  /// The index of the line that differs from `line` only in having the index i along `axis`, which is y or z.
  [[nodiscard]] KOKKOS_FORCEINLINE_FUNCTION Index beside(const Line& line, int axis, int i) const {
    return line.index + Index{i - (axis == 1 ? line.at[1] : line.at[2])} * (axis == 1 ? 1 : along[1].points);
  }

  /// The derivative along y or z of `value(line)`.
  template <class Simd, class Value>
  [[nodiscard]] KOKKOS_FORCEINLINE_FUNCTION Simd across(int axis, const Line& line, const Value& value) const {
    return along[axis].of<Simd>(axis == 1 ? line.at[1] : line.at[2],
                                [&](int i) VLASKEW_INLINED { return value(beside(line, axis, i)); });
  }

  /// The `Simd` of a row that starts at j, for any j, as the row is periodic.
  template <class Simd>
  [[nodiscard]] KOKKOS_FORCEINLINE_FUNCTION Simd wrapped(const Rows& rows, Index line, Index row, Index j) const {
    while (j < 0) j += points();
    while (j >= points()) j -= points();
#if VLASKEW_CPU_TUNING
    if constexpr (width<Simd> != 1) {
      if (j > points() - width<Simd>) return cpu::load_around_period(rows, line, row, j, points());
    }
#endif
    return get<Simd>(rows, line, row, j);
  }

  /// The derivative of a row along an axis. It is zero along an axis that the space does not have.
  template <class Simd>
  [[nodiscard]] KOKKOS_FORCEINLINE_FUNCTION Simd slope(int axis, const Rows& rows, Index line, Index row,
                                                       Index j) const {
    if (axis >= dimensions) return Simd{};
    if (axis > 0)
      return across<Simd>(axis, locate(line), [&](Index other) { return get<Simd>(rows, other, row, j); });
#if VLASKEW_CPU_TUNING
    if constexpr (width<Simd> != 1) {
      if (cpu::fills_packs(points(), along[0].reach))
        return cpu::slope_in_whole_packs<Simd>(along[0].weights, along[0].reach,
                                               lanes_at<Simd>(rows, line, row, j) - j, j, points());
      const auto near = [&](Index place) VLASKEW_INLINED { return wrapped<Pack>(rows, line, row, place); };
      return zero_from(points(), j, cpu::slope_by_shifts<Simd>(along[0].weights, along[0].reach, j, near));
    } else
#endif
    {
      const auto value = [&](int i) { return wrapped<Simd>(rows, line, row, i); };
      return zero_from(points(), j, along[0].of<Simd>(static_cast<int>(j), value));
    }
  }
};

}  // namespace vlaskew
