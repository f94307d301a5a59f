// The scratch of kernels that work through all modes of a point.
#pragma once

#include "kernels/backend/point_threads.hpp"

namespace vlaskew {

/// One point's column in an array of scratch rows.
struct PointScratch {
  const Rows& rows;
  Index line, j;

  template <class Simd>
  [[nodiscard]] KOKKOS_FORCEINLINE_FUNCTION Simd read(Index row) const {
    return get<Simd>(rows, line, row, j);
  }
  template <class Simd>
  KOKKOS_FORCEINLINE_FUNCTION void write(Index row, const Simd& value) const {
    put(value, rows, line, row, j);
  }
};

}  // namespace vlaskew
