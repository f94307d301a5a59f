// The two ends of this rank's box along one axis, and the values around them.
#pragma once

#include "kernels/grid/mesh.hpp"

namespace vlaskew {

/// A *face point* numbers the points of a plane across the axis, with x running fastest. A *side* is 0 at the low
/// end and 1 at the high one, and a *depth* counts the points inward from there.
struct Faces {
  static constexpr int most_reach = Derivative::near_reach;

  int axis;
  int count;   ///< of the box's points along the axis
  int points;  ///< on a face
  unsigned row_length, lines_along_y;
  bool at_wall[2];  ///< whether each side ends at a wall, and not at another rank or the period
  double spacing;
  /// Those of `WallStencil`.
  int reach;
  double slope[most_reach], trace[most_reach];

  struct Spot {
    Index line, j;
  };

  /// The values of all rows at one point.
  struct Column {
    double* first;
    Index stride;

    KOKKOS_FORCEINLINE_FUNCTION double& operator[](Index row) const { return first[row * stride]; }
  };

  [[nodiscard]] KOKKOS_FORCEINLINE_FUNCTION bool has_wall(int side) const {
    return side == 0 ? at_wall[0] : at_wall[1];
  }

  /// The sign of the direction that leads into the box.
  [[nodiscard]] KOKKOS_FORCEINLINE_FUNCTION static double inward(int side) { return side == 0 ? 1 : -1; }

  [[nodiscard]] KOKKOS_FORCEINLINE_FUNCTION Spot spot(Index face_point, int position) const {
    if (axis == 0) return {face_point, position};
    const Index other = static_cast<unsigned>(face_point) / row_length;
    return {axis == 1 ? other * lines_along_y + position : Index{position} * lines_along_y + other,
            face_point - other * row_length};
  }

  [[nodiscard]] KOKKOS_FORCEINLINE_FUNCTION Column inside(const Rows& rows, Index face_point, int side,
                                                          int depth) const {
    const Spot at = spot(face_point, side == 0 ? depth : count - 1 - depth);
    return {&rows(at.line, 0, at.j), static_cast<Index>(rows.extent(2))};
  }

  /// The point that lies so far outside the box, as the periodic kernels and the halo see it. Without a halo, it is
  /// at the box's other end.
  [[nodiscard]] KOKKOS_FORCEINLINE_FUNCTION Column outside(const Rows& rows, const Rows& halo, Index face_point,
                                                           int side, int depth) const {
    if (!given(halo)) return inside(rows, face_point, 1 - side, depth);
    const int plane = side == 0 ? reach - 1 - depth : reach + depth;
    if (axis == 0) return {&halo(plane, face_point, 0), 1};
    const Index other = static_cast<unsigned>(face_point) / row_length;
    return {&halo(plane * (static_cast<unsigned>(points) / row_length) + other, 0, face_point - other * row_length),
            static_cast<Index>(halo.extent(2))};
  }

  /// Calls `body(depth)` for the points whose stencil reaches past a wall, with a constant depth.
  template <class Body>
  KOKKOS_FORCEINLINE_FUNCTION void each_depth(const Body& body) const {
    unrolled<0, most_reach>([&](auto depth) VLASKEW_INLINED {
      if (depth < reach) body(depth);
    });
  }

  /// What the points beyond a wall take from the inward difference at a depth, without the spacing.
  template <int depth, class Simd>
  [[nodiscard]] KOKKOS_FORCEINLINE_FUNCTION Simd from_beyond(Constant<depth> /*depth*/,
                                                             const Simd (&beyond)[most_reach]) const {
    Simd sum{};
    unrolled<0, most_reach - depth>([&](auto k) VLASKEW_INLINED {
      if (depth + k < reach) sum += slope[depth + k] * beyond[k];
    });
    return sum;
  }
};

}  // namespace vlaskew
