// A volume source adds the density S tau, with the Maxwellian M of unit density (docs/walls.md).
#pragma once

#include "kernels/backend/views.hpp"

namespace vlaskew {

/// Under SW, C += tau S M. The square root is given at the velocity nodes, where y <- sqrt(y^2 + tau S m^2).
struct AddFromSource {
  static constexpr const char* label = "vlaskew::Source::add";

  Rows rate, maxwellian, state;
  double duration;
  bool square_root;

  template <class Simd>
  KOKKOS_FORCEINLINE_FUNCTION void at(Index line, Index row, Index j) const {
    const Simd density = duration * larger<Simd>(get<Simd>(rate, line, 0, j), Simd{});
    const Simd c = get<Simd>(state, line, row, j), m = get<Simd>(maxwellian, line, row, j);
    if (!square_root) return put(c + density * m, state, line, row, j);
    put(density > 0.0 ? root(c * c + density * (m * m)) : c, state, line, row, j);
  }
};

}  // namespace vlaskew
