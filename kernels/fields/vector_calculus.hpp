// The curl and the gradient, for a field model that needs several in turn.
#pragma once

#include "kernels/algebra/stages.hpp"
#include "kernels/grid/mesh.hpp"

namespace vlaskew {

/// Hands the curl of three rows, or the gradient of one, to the first three rows of an update.
struct VectorDerivative {
  static constexpr const char* label = "vlaskew::Fields::vector_derivative";
  enum Kind { curl, gradient };
  Kind kind;
  Mesh mesh;
  Rows in;
  int first;  ///< of its rows
  Update update;

  /// With which sign a component has a derivative along an axis, if at all, and of which row.
  [[nodiscard]] KOKKOS_FORCEINLINE_FUNCTION double sign(int i, int axis) const {
    if (kind == gradient) return i == axis ? 1 : 0;
    return i == axis ? 0 : axis == (i + 1) % 3 ? 1 : -1;
  }
  [[nodiscard]] KOKKOS_FORCEINLINE_FUNCTION int row(int i, int axis) const {
    return first + (kind == curl ? 3 - i - axis : 0);
  }

  template <class Simd>
  KOKKOS_FORCEINLINE_FUNCTION void at(Index line, Index component, Index j) const {
    const auto i = static_cast<int>(component);
    Simd sum{};
    each_axis(mesh.dimensions, [&](auto a) VLASKEW_INLINED {
      if (sign(i, a) != 0) sum += sign(i, a) * mesh.slope<Simd>(a, in, line, row(i, a), j);
    });
    update.store(sum, line, component, j);
  }

  /// Its correction at a boundary (kernels/grid/boundary_correction.hpp).
  template <class Lack>
  KOKKOS_FORCEINLINE_FUNCTION void operator()(int axis, Index line, Index component, Index j,
                                              const Lack& missing) const {
    const auto i = static_cast<int>(component);
    if (sign(i, axis) != 0) update.amend(sign(i, axis) * missing(row(i, axis)), line, component, j);
  }
};

}  // namespace vlaskew
