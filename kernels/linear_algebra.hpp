// Operations on whole arrays that know nothing of plasma.
#pragma once

#include "kernels/lanes.hpp"

namespace vlaskew {

/// results[b * count + i] = <block b of `vector`, block b of basis vector i>.
struct Dots {
  static constexpr const char* label = "vlaskew::Algebra::dots";
  const double* vector;
  const double* basis;
  int count;
  int blocks;
  Index block_size;
  double* results;

  [[nodiscard]] KOKKOS_FUNCTION Index stride() const { return blocks * block_size; }
};

/// out += sum of weights[i] * basis vector i, with the weights in device memory.
struct Accumulate {
  static constexpr const char* label = "vlaskew::Algebra::accumulate";
  double* out;
  const double* basis;
  const double* weights;
  int count;
  Index size;

  template <class Real>
  KOKKOS_FORCEINLINE_FUNCTION void at(Index /*row*/, Index j) const {
    Real sum = weights[0] * load<Real>(basis + j);
    for (int i = 1; i < count; ++i) sum += weights[i] * load<Real>(basis + i * size + j);
    store(out + j, load<Real>(out + j) + sum);
  }
};

/// out = base + sum of weights[i] * terms[i], with the weights known to the caller.
struct Combination {
  static constexpr const char* label = "vlaskew::Algebra::combine";
  static constexpr int capacity = 18;
  double* out;
  const double* base;
  int count = 0;
  const double* terms[capacity] = {};
  double weights[capacity] = {};

  KOKKOS_FUNCTION Combination& add(double weight, const double* term) {
    weights[count] = weight;
    terms[count++] = term;
    return *this;
  }

  template <class Real>
  KOKKOS_FORCEINLINE_FUNCTION void at(Index /*row*/, Index j) const {
    Real sum{};
    for (int i = 0; i < count; ++i) sum += weights[i] * load<Real>(terms[i] + j);
    store(out + j, load<Real>(base + j) + sum);
  }
};

/// A matrix whose element (r, c) is at data[r * row_stride + c * column_stride].
template <class T>
struct Strided {
  T* data;
  Index row_stride;
  Index column_stride = 1;
};

/// out = left * right, or, given a `gain`, out += gain * left * right. The rows of `right` and `out` are
/// contiguous, and may be touched up to a whole cache line.
struct Product {
  static constexpr const char* label = "vlaskew::Algebra::product";
  Strided<double> out;
  Strided<const double> left;
  Strided<const double> right;
  Index rows;
  Index inner;
  Index columns;
  double gain = 0;

  /// `height` rows by `packs` vectors of the result, summed in registers. If `ragged`, rows past the last one
  /// repeat it.
  template <class Real, int height, int packs, bool ragged = true>
  KOKKOS_FORCEINLINE_FUNCTION void tile(Index row, Index column) const {
    const auto clamped = [&](int r) { return ragged ? smaller(row + r, rows - 1) : row + r; };
    const double* left_row[height];
    VLASKEW_UNROLL
    for (int r = 0; r < height; ++r) left_row[r] = left.data + clamped(r) * left.row_stride;
    Real sums[height][packs] = {};
    const double* right_row = right.data + column;
    for (Index k = 0, offset = 0; k < inner; ++k, offset += left.column_stride, right_row += right.row_stride) {
      Real factors[packs];
      VLASKEW_UNROLL
      for (int p = 0; p < packs; ++p) factors[p] = load_once<Real>(right_row + p * width<Real>);
      VLASKEW_UNROLL
      for (int r = 0; r < height; ++r) {
        VLASKEW_UNROLL
        for (int p = 0; p < packs; ++p) sums[r][p] += left_row[r][offset] * factors[p];
      }
    }
    VLASKEW_UNROLL
    for (int r = 0; r < height; ++r) {
      if (ragged && row + r >= rows) break;
      VLASKEW_UNROLL
      for (int p = 0; p < packs; ++p) {
        double* const place = out.data + (row + r) * out.row_stride + column + p * width<Real>;
        store(place, gain == 0 ? sums[r][p] : load<Real>(place) + gain * sums[r][p]);
      }
    }
  }

  /// The GPU's shape: four rows of one column.
  static constexpr int thread_rows = 4;
  template <class Real>
  KOKKOS_FORCEINLINE_FUNCTION void at(Index block, Index j) const {
    tile<Real, thread_rows, 1>(block * thread_rows, j);
  }
};

/// A `Product` with one column, `vector`, which is padded with zeros to a whole cache line.
struct RowProducts {
  static constexpr const char* label = "vlaskew::Algebra::row_products";
  Strided<double> out;
  Strided<const double> left;
  const double* vector;
  Index inner;
  double gain;

  template <class Real>
  KOKKOS_FORCEINLINE_FUNCTION void at(Index row, Index /*one*/) const {
    Real sum{};
    for (Index k = 0; k < inner; k += width<Real>) {
      sum += load<Real>(left.data + row * left.row_stride + k) * load<Real>(vector + k);
    }
    double& result = out.data[row * out.row_stride];
    result = gain == 0 ? lane_sum(sum) : result + gain * lane_sum(sum);
  }
};

/// out[c][r] = in[r][c], by squares; a square that sticks out past `rows` is filled with zeros.
struct Transpose {
  static constexpr const char* label = "vlaskew::Algebra::transpose";
  Strided<double> out;
  Strided<const double> in;
  Index rows;
  Index columns;

  /// Runs over `divide_up(columns, width)` by `rows`.
  template <class Real>
  KOKKOS_FORCEINLINE_FUNCTION void at(Index block, Index row) const {
    const Index column = block * width<Real>;
    Real square[width<Real>];
    VLASKEW_UNROLL
    for (int i = 0; i < width<Real>; ++i) {
      square[i] = row + i < rows ? load<Real>(in.data + (row + i) * in.row_stride + column) : Real{};
    }
    transpose(square);
    VLASKEW_UNROLL
    for (int i = 0; i < width<Real>; ++i) {
      if (column + i < columns) store(out.data + (column + i) * out.row_stride + row, square[i]);
    }
  }
};

}  // namespace vlaskew
