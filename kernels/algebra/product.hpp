// Dense products, one at a time or in batches. Like BLAS, they know arrays by their strides.
#pragma once

#include "kernels/backend/device.hpp"

namespace vlaskew {

/// A matrix with contiguous rows.
template <class T>
struct Strided {
  T* data;
  Index row_stride;
};

/// Repeats a product `count` times with the same left factor; `right` and `out` move on by `stride` each time.
struct Repeat {
  Index count = 1;
  Index stride = 0;
};

/// out = left * right. The rows of `right` and `out` may be touched up to a whole cache line.
struct Product {
  Strided<double> out;
  Strided<const double> left;
  Strided<const double> right;
  Index rows;
  Index inner;
  Index columns;
  /// Optional, without repeats: laid out like `out`, whose entries are multiplied by them at the end.
  const double* weights = nullptr;

  [[nodiscard]] KOKKOS_FORCEINLINE_FUNCTION Product repeated(const Repeat& repeat, Index turn) const {
    Product moved = *this;
    moved.out.data += turn * repeat.stride;
    moved.right.data += turn * repeat.stride;
    return moved;
  }

  template <class Simd>
  KOKKOS_FORCEINLINE_FUNCTION void weigh(Index first_row, Index end_row, Index column) const {
    for (Index i = first_row * out.row_stride + column; i < end_row * out.row_stride; i += out.row_stride)
      store(out.data + i, load<Simd>(out.data + i) * load<Simd>(weights + i));
  }

  /// Computes `height` rows by `packs` numbers of the result, summed in registers. If `ragged`, the tile may reach
  /// past the last row of the result.
  template <class Simd, int height, int packs, bool ragged = true>
  KOKKOS_FORCEINLINE_FUNCTION void tile(Index row, Index column) const {
    const auto clamped = [&](int r) { return ragged ? smaller(row + r, rows - 1) : row + r; };
    const double* left_row[height];
    VLASKEW_UNROLL
    for (int r = 0; r < height; ++r) left_row[r] = left.data + clamped(r) * left.row_stride;
    Simd sums[height][packs] = {};
    const double* right_row = right.data + column;
    for (Index k = 0; k < inner; ++k, right_row += right.row_stride) {
      Simd factors[packs];
      VLASKEW_UNROLL
      for (int p = 0; p < packs; ++p) factors[p] = in_register(load<Simd>(right_row + p * width<Simd>));
      VLASKEW_UNROLL
      for (int r = 0; r < height; ++r) {
        VLASKEW_UNROLL
        for (int p = 0; p < packs; ++p) sums[r][p] += left_row[r][k] * factors[p];
      }
    }
    VLASKEW_UNROLL
    for (int r = 0; r < height; ++r) {
      if (ragged && row + r >= rows) break;
      VLASKEW_UNROLL
      for (int p = 0; p < packs; ++p)
        store(out.data + (row + r) * out.row_stride + column + p * width<Simd>, sums[r][p]);
    }
  }
};

void multiply(Device& device, const Product& product, const Repeat& repeat = {});

}  // namespace vlaskew
