// A CPU's products of a constant matrix with a few registers of columns, which may lie anywhere.
#pragma once

#include "kernels/backend/device.hpp"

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

#if !VLASKEW_GPU

struct Panel {
  double* data;
  Index row_stride;
  const Index* offsets;  ///< of the registers in a row

  [[nodiscard]] Pack get(Index row, int i) const { return load<Pack>(data + row * row_stride + offsets[i]); }
  void put(Index row, int i, Pack value) const { store(data + row * row_stride + offsets[i], value); }
  [[nodiscard]] Panel from(Index first) const { return {data + first * row_stride, row_stride, offsets}; }
  [[nodiscard]] Panel from_register(int i) const { return {data, row_stride, offsets + i}; }
  /// Every other row, from this one on.
  [[nodiscard]] Panel alternate(Index first) const { return {data + first * row_stride, 2 * row_stride, offsets}; }
};

/// out = matrix * in, for `count` registers in each row.
void multiply(const BandedMatrix& matrix, const Panel& out, const Panel& in, int count);

/// With the rows b and then a: b += outer a, a += inner b, and b += outer a again; or the same with minus
/// signs. If `outer` is one band, each row of `inner` must be one.
template <bool minus>
void shear(const BandedMatrix& outer, const BandedMatrix& inner, const Panel& out, const Panel& in, int count);

#endif

}  // namespace vlaskew
