// Relaxation to a given distribution (docs/collisions.md).
#pragma once

#include "kernels/backend/views.hpp"
#include "kernels/collisions/relaxation_factors.hpp"

namespace vlaskew {

struct RelaxToTarget {
  static constexpr const char* label = "vlaskew::Krook::relax";
  static constexpr int packs = 4;
  Rows factors, target, state;

  template <class Simd>
  KOKKOS_FORCEINLINE_FUNCTION void at(Index line, Index row, Index j) const {
    const Simd c = get<Simd>(state, line, row, j);
    put(c + get<Simd>(factors, line, RelaxationFactors::fade, j) * (get<Simd>(target, line, row, j) - c), state,
        line, row, j);
  }
};

}  // namespace vlaskew
