// A constant dense matrix, stored in the order in which a product reads it.
#pragma once

#include "kernels/backend/simd.hpp"

namespace vlaskew {

/// A matrix in the order in which a product reads it: bands of nearly equal height, each by columns.
struct BandedMatrix {
  /// Two sums for each row fill three quarters of a CPU's registers.
  static constexpr int tallest = 6 * room_for_packs;

  const double* entries;
  int rows, columns;
  int bands;

  /// Calls `visit(first row, height)` for each band.
  template <class Visit>
  void each_band(const Visit& visit) const {
    for (int first = 0, left = bands; left > 0; --left) {
      const int height = left == 1 ? rows - first : (rows - first + left - 1) / left;
      visit(first, height);
      first += height;
    }
  }
};

}  // namespace vlaskew
