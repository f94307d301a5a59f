// A constant dense matrix, stored in the order in which a product reads it.
#pragma once

#include "kernels/backend/simd.hpp"

namespace vlaskew {

/// The rows are grouped into bands of nearly equal height, and each band is stored by columns. With a band for each
/// row, which the portable kernels need, that is the usual order by rows.
struct BandedMatrix {
  /// The most rows in a band of the CPU tuning: two sums for each then fill three quarters of the vector registers.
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
