#include "kernels/algebra/product.hpp"

#include <numeric>

namespace vlaskew {
namespace {

struct Products {
  static constexpr const char* label = "vlaskew::Algebra::product";
  /// The GPU's shape: this many rows of one column.
  static constexpr int thread_rows = 4;
  Product product;
  Repeat first, second;

  [[nodiscard]] KOKKOS_FORCEINLINE_FUNCTION Product one(Index a, Index b) const {
    Product moved = product;
    moved.out.data += a * first.out + b * second.out;
    moved.left.data += a * first.left + b * second.left;
    moved.right.data += a * first.right + b * second.right;
    return moved;
  }

  template <class Real>
  KOKKOS_FORCEINLINE_FUNCTION void at(Index repeat, Index block, Index j) const {
    const Index a = second.count == 1 ? repeat : repeat / second.count;
    one(a, repeat - a * second.count).template tile<Real, thread_rows, 1>(block * thread_rows, j);
    if (product.weights != nullptr)
      product.weigh<Real>(block * thread_rows, smaller(product.rows, (block + 1) * thread_rows), j);
  }
};

/// By squares of a register's width.
struct Transposes {
  static constexpr const char* label = "vlaskew::Algebra::transpose";
  Products all;

  template <class Real>
  KOKKOS_FORCEINLINE_FUNCTION void at(Index repeat, Index block, Index row) const {
    const Index a = all.second.count == 1 ? repeat : repeat / all.second.count;
    const Product own = all.one(a, repeat - a * all.second.count);
    const Index column = block * width<Real>;
    Real square[width<Real>];
    const double* from = own.left.data + row * own.left.row_stride + column;
    VLASKEW_UNROLL
    for (int i = 0; i < width<Real>; ++i, from += own.left.row_stride) {
      square[i] = row + i < own.rows ? load<Real>(from) : Real{};
    }
    transpose(square);
    double* to = own.out.data + column * own.out.row_stride + row;
    VLASKEW_UNROLL
    for (int i = 0; i < width<Real>; ++i, to += own.out.row_stride) {
      if (column + i < own.columns) store(to, square[i]);
    }
  }
};

#if !VLASKEW_GPU

// The sums of the largest tiles fill three quarters of the registers.
constexpr int tile_height = pack_lanes == 8 ? 8 : 4;
constexpr int widest_panel = pack_lanes == 8 ? 4 : 3;

/// `contiguous` says that the rows of the left factor are, which spares the inner loop its address arithmetic.
template <int packs, bool contiguous>
__attribute__((noinline)) void multiply_panel(const Product& shared, Index begin, Index end, Index column) {
  Product product = shared;
  if (contiguous) product.left.column_stride = 1;
  constexpr int height = 2 * packs == pack_lanes ? 6 : tile_height;
  // Most row counts are multiples of the low tile, and the high tiles leave them so.
  constexpr int low = tile_height / 2;
  constexpr int group = std::lcm(height, low);
  const Index high_end = end - (end - begin) % group;
  Index row = begin;
  for (; row < high_end; row += height) product.tile<Pack, height, packs, false>(row, column);
  for (; row < end; row += low) product.tile<Pack, low, packs>(row, column);
}

template <int most = widest_panel>
void multiply_panel(Index packs, const Product& product, Index begin, Index end, Index column) {
  if constexpr (most > 1) {
    if (packs < most) return multiply_panel<most - 1>(packs, product, begin, end, column);
  }
  if (product.left.column_stride == 1) return multiply_panel<most, true>(product, begin, end, column);
  multiply_panel<most, false>(product, begin, end, column);
}

/// One column more than the registers hold would take another to itself, so it goes by dot products.
void multiply_last_column(const Product& product, Index begin, Index end) {
  for (Index row = begin; row < end; ++row) {
    Pack sum{};
    for (Index k = 0; k < product.inner; k += pack_lanes) {
      sum +=
          load<Pack>(product.left.data + row * product.left.row_stride + k) * load<Pack>(product.last_column + k);
    }
    double& result = product.out.data[row * product.out.row_stride + product.columns - 1];
    result = product.gain == 0 ? lane_sum(sum) : result + product.gain * lane_sum(sum);
  }
}

void multiply_rows(const Product& product, Index first_row, Index last_row) {
  const bool lone = product.last_column != nullptr && product.columns % pack_lanes == 1;
  // A band of the left factor stays in the second-level cache while the panels of the right one pass.
  constexpr Index band = 72;
  for (Index begin = first_row; begin < last_row; begin += band) {
    const Index end = smaller(last_row, begin + band);
    for (Index left = divide_up(product.columns - (lone ? 1 : 0), pack_lanes), column = 0; left > 0;) {
      // Narrow panels are slow, so the last two share what is left.
      const Index packs = smaller<Index>(
          left, left > widest_panel && left < 2 * widest_panel - 1 ? widest_panel - 1 : widest_panel);
      multiply_panel(packs, product, begin, end, column);
      left -= packs;
      column += packs * pack_lanes;
    }
    if (lone) multiply_last_column(product, begin, end);
    for (Index j = 0; product.weights != nullptr && j < product.columns; j += pack_lanes)
      product.weigh<Pack>(begin, end, j);
  }
}

#endif

}  // namespace

void multiply(Device& device, const Product& product, const Repeat& first, const Repeat& second) {
  const Index repeats = first.count * second.count;
#if !VLASKEW_GPU
  if (device.direct()) {
    if (repeats == 1 && device.threads().count() == 1) return multiply_rows(product, 0, product.rows);
    const Box box{first.count, second.count, divide_up(product.rows, tile_height)};
    const Index work = repeats * product.rows * product.columns * divide_up(product.inner, 8);
    return device.threads().spread<Products>(box.size(), work, [&](Index begin, Index end, int /*thread*/) {
      const Products all{product, first, second};
      walk(box, begin, end, [&](Index a, Index b, Index first_tile, Index last_tile) {
        multiply_rows(all.one(a, b), first_tile * tile_height, smaller(product.rows, last_tile * tile_height));
      });
    });
  }
#endif
  device.enqueue({repeats, divide_up(product.rows, Products::thread_rows), product.columns},
                 Products{product, first, second});
}

void transpose(Device& device, Strided<double> out, Strided<const double> in, Index rows, Index columns,
               const Repeat& first, const Repeat& second) {
  device.for_each({first.count * second.count, divide_up(columns, device.lanes()), rows},
                  Transposes{{{out, in, in, rows, 0, columns}, first, second}}, device.lanes());
}

}  // namespace vlaskew
