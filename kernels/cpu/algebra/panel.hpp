// Products of a constant matrix with a few registers of columns, which may lie anywhere in memory.
#pragma once

#include "kernels/algebra/banded_matrix.hpp"

namespace vlaskew::cpu {

/// A narrow matrix, each of whose rows is a few vector registers at the given offsets.
struct RegisterPanel {
  double* data;
  Index row_stride;
  const Index* offsets;  ///< of the registers in a row

  [[nodiscard]] Pack get(Index row, int i) const { return load<Pack>(data + row * row_stride + offsets[i]); }
  void put(Index row, int i, Pack value) const { store(data + row * row_stride + offsets[i], value); }
  [[nodiscard]] RegisterPanel from(Index first) const { return {data + first * row_stride, row_stride, offsets}; }
  [[nodiscard]] RegisterPanel from_register(int i) const { return {data, row_stride, offsets + i}; }
  /// Every other row, from this one on.
  [[nodiscard]] RegisterPanel alternate(Index first) const {
    return {data + first * row_stride, 2 * row_stride, offsets};
  }
};

/// out = matrix * in, for `count` registers in each row.
void multiply(const BandedMatrix& matrix, const RegisterPanel& out, const RegisterPanel& in, int count);

/// Three shears, from `in` to `out`, whose rows are b and then a: b += outer a, a += inner b, and b += outer a
/// again; or the same with minus signs. If `outer` has only one band, `inner` must have a band for each row.
template <bool minus>
void shear(const BandedMatrix& outer, const BandedMatrix& inner, const RegisterPanel& out, const RegisterPanel& in,
           int count);

}  // namespace vlaskew::cpu
