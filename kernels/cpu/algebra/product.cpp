// Dense products, as tiles of the result that are summed in registers.
#include <numeric>

#include "kernels/cpu/algebra/hooks.hpp"

namespace vlaskew::cpu {
namespace {

struct Products {
  static constexpr const char* label = "vlaskew::Algebra::product";
};

// The sums of the largest tiles fill three quarters of the registers.
constexpr int tile_height = pack_lanes == 8 ? 8 : 4;
constexpr int widest_panel = pack_lanes == 8 ? 4 : 3;

template <int packs>
__attribute__((noinline)) void multiply_tiles(const Product& shared, Index begin, Index end, Index column) {
  const Product product = shared;
  constexpr int height = 2 * packs == pack_lanes ? 6 : tile_height;
  // Most row counts are multiples of the low tile, and the high tiles leave them so.
  constexpr int low = tile_height / 2;
  constexpr int group = std::lcm(height, low);
  const Index high_end = end - (end - begin) % group;
  Index row = begin;
  for (; row < high_end; row += height) product.tile<Pack, height, packs, false>(row, column);
  for (; row + 2 < end; row += low) product.tile<Pack, low, packs>(row, column);
  // A line's two walls make just two rows.
  if (row < end) product.tile<Pack, 2, packs>(row, column);
}

template <int most = widest_panel>
void multiply_panel(Index packs, const Product& product, Index begin, Index end, Index column) {
  if constexpr (most > 1) {
    if (packs < most) return multiply_panel<most - 1>(packs, product, begin, end, column);
  }
  multiply_tiles<most>(product, begin, end, column);
}

void multiply_rows(const Product& product, Index first_row, Index last_row) {
  // A band of the left factor stays in the second-level cache while the panels of the right one pass.
  constexpr Index band = 72;
  for (Index begin = first_row; begin < last_row; begin += band) {
    const Index end = smaller(last_row, begin + band);
    for (Index left = divide_up(product.columns, pack_lanes), column = 0; left > 0;) {
      // Narrow panels are slow, so the last two share what is left.
      const Index packs = smaller<Index>(
          left, left > widest_panel && left < 2 * widest_panel - 1 ? widest_panel - 1 : widest_panel);
      multiply_panel(packs, product, begin, end, column);
      left -= packs;
      column += packs * pack_lanes;
    }
    for (Index j = 0; product.weights != nullptr && j < product.columns; j += pack_lanes)
      product.weigh<Pack>(begin, end, j);
  }
}

}  // namespace

void multiply_alone(const Product& product) { multiply_rows(product, 0, product.rows); }

void multiply(const Threads& threads, const Product& product, const Repeat& repeat) {
  if (repeat.count == 1 && threads.count() == 1) return multiply_alone(product);
  const Box box{1, repeat.count, divide_up(product.rows, tile_height)};
  const Index work = repeat.count * product.rows * product.columns * divide_up(product.inner, 8);
  threads.spread<Products>(box.size(), work, [&](Index begin, Index end, int /*thread*/) {
    walk(box, begin, end, [&](Index /*one*/, Index repetition, Index first_tile, Index last_tile) {
      multiply_rows(product.repeated(repeat, repetition), first_tile * tile_height,
                    smaller(product.rows, last_tile * tile_height));
    });
  });
}

}  // namespace vlaskew::cpu
