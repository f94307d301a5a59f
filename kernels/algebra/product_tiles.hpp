// The kernel for aligned dense products, in which each thread computes a tile of 4 by 4 entries.
#pragma once

#include "kernels/algebra/product.hpp"
#include "kernels/backend/loads.hpp"

namespace vlaskew {

/// Each row must start at a multiple of 16 bytes, since loads take two numbers at a time. A thread's two pairs of
/// columns lie half a cache line apart.
struct WideTiles {
  static constexpr const char* label = "vlaskew::Algebra::product";
  static constexpr int height = 4, breadth = 4, gap = cache_line / 2;
  Product product;
  Repeat repeat;

  [[nodiscard]] KOKKOS_FORCEINLINE_FUNCTION Box box() const {
    return {repeat.count, divide_up(product.rows, height), round_up(product.columns, cache_line) / breadth};
  }

  template <class Simd>
  KOKKOS_FORCEINLINE_FUNCTION void at(Index turn, Index block, Index piece) const {
    const Index first = block * height, column = piece / 2 * cache_line + piece % 2 * 2;
    const double* left[height];
    unrolled<0, height>([&](auto r) {
      left[r] = product.left.data + smaller(first + r, product.rows - 1) * product.left.row_stride;
    });
    const double* right = product.right.data + turn * repeat.stride + column;
    const Index right_stride = product.right.row_stride;
    Double2 sums[height][2] = {};
    const auto add = [&](const auto& factor) {
      const Double2 low = load_pair(right), high = load_pair(right + gap);
      right += right_stride;
      unrolled<0, height>([&](auto r) {
        sums[r][0] = sums[r][0] + factor(r) * low;
        sums[r][1] = sums[r][1] + factor(r) * high;
      });
    };
    const auto inner = static_cast<int>(product.inner);
    VLASKEW_UNROLL_TWICE
    for (int pairs = inner / 2; pairs > 0; --pairs) {
      Double2 factors[height];
      unrolled<0, height>([&](auto r) {
        factors[r] = load_pair(left[r]);
        left[r] += 2;
      });
      add([&](int r) { return factors[r].x; });
      add([&](int r) { return factors[r].y; });
    }
    if (inner % 2 != 0) add([&](int r) { return *left[r]; });
    unrolled<0, 2 * height>([&](auto i) {
      if (first + i / 2 >= product.rows) return;
      const Index place = (first + i / 2) * product.out.row_stride + column + i % 2 * gap;
      Double2 sum = sums[i / 2][i % 2];
      if (product.weights != nullptr) {
        const Double2 weights = load_pair(product.weights + place);
        sum = {sum.x * weights.x, sum.y * weights.y};
      }
      store_pair(product.out.data + turn * repeat.stride + place, sum);
    });
  }
};

}  // namespace vlaskew
