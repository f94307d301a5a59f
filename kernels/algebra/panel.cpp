#include "kernels/algebra/panel.hpp"

#include <array>

namespace vlaskew {

#if !VLASKEW_GPU
namespace {

enum class Accumulate { no, add, subtract };

/// out = matrix * right, or base + or - that. `out` may be `base`.
struct PanelProduct {
  Panel out, right, base;
  int count;
};

template <Accumulate how>
KOKKOS_FORCEINLINE_FUNCTION void accumulate(Pack& sum, double entry, Pack factor) {
  sum = how == Accumulate::subtract ? sum - entry * factor : sum + entry * factor;
}

/// Goes down two registers of a panel.
class Cursor {
 public:
  Cursor(const Panel& panel, Index row, int first, int second)
      : here_(panel.data + row * panel.row_stride + panel.offsets[first]),
        apart_(panel.offsets[second] - panel.offsets[first]),
        stride_(panel.row_stride) {}

  double* operator[](int p) const { return here_ + p * apart_; }
  void next() { step(here_, stride_); }

 private:
  double* here_;
  Index apart_, stride_;
};

template <Accumulate how, int height, int packs>
KOKKOS_FORCEINLINE_FUNCTION void multiply_tile(const double* band, int inner, const PanelProduct& product,
                                               Index row, int first) {
  Pack sums[height][packs] = {};
  if constexpr (how != Accumulate::no) {
    Cursor base(product.base, row, first, first + packs - 1);
    VLASKEW_UNROLL
    for (int r = 0; r < height; ++r, base.next()) {
      for (int p = 0; p < packs; ++p) sums[r][p] = load<Pack>(base[p]);
    }
  }
  Cursor right(product.right, 0, first, first + packs - 1);
  const double* const end = band + inner * height;
  do {
    Pack factors[packs];
    for (int p = 0; p < packs; ++p) factors[p] = in_register(load<Pack>(right[p]));
    VLASKEW_UNROLL
    for (int r = 0; r < height; ++r) {
      for (int p = 0; p < packs; ++p) accumulate<how>(sums[r][p], band[r], factors[p]);
    }
    right.next();
  } while ((band += height) < end);
  Cursor out(product.out, row, first, first + packs - 1);
  VLASKEW_UNROLL
  for (int r = 0; r < height; ++r, out.next()) {
    for (int p = 0; p < packs; ++p) store(out[p], sums[r][p]);
  }
}

template <Accumulate how, int height>
void multiply_band(const double* band, int inner, const PanelProduct& product, Index row) {
  int i = 0;
  for (; i + 1 < product.count; i += 2) multiply_tile<how, height, 2>(band, inner, product, row, i);
  if (i < product.count) multiply_tile<how, height, 1>(band, inner, product, row, i);
}

template <Accumulate how, int... below>
constexpr auto band_kernels(std::integer_sequence<int, below...> /*heights*/) {
  return std::array{multiply_band<how, below + 1>...};
}

template <Accumulate how>
void multiply_bands(const BandedMatrix& matrix, const PanelProduct& product) {
  static constexpr auto kernels = band_kernels<how>(std::make_integer_sequence<int, BandedMatrix::tallest>());
  matrix.each_band([&](int first, int height) {
    kernels[height - 1](matrix.entries + Index{first} * matrix.columns, matrix.columns, product, first);
  });
}

template <Accumulate how, int rows, int columns>
KOKKOS_FORCEINLINE_FUNCTION void shear_registers(Pack* changed, const double* band, const Pack* factors) {
  step(band, 0);  // or g++ would keep the entries from one shear for the next
  VLASKEW_UNROLL
  for (int k = 0; k < columns; ++k) {
    VLASKEW_UNROLL
    for (int r = 0; r < rows; ++r) accumulate<how>(changed[r], band[k * rows + r], factors[k]);
  }
}

/// A short column stays in the registers for all three shears.
template <Accumulate how, int leading, int trailing>
void shear_short(const double* outer, const double* inner, const Panel& out, const Panel& in, int count) {
  for (int i = 0; i < count; ++i) {
    Pack column[leading + trailing];
    Cursor from(in, 0, i, i);
    unrolled<0, leading + trailing>([&](auto r) VLASKEW_INLINED {
      column[r] = in_register(load<Pack>(from[0]));
      from.next();
    });
    shear_registers<how, leading, trailing>(column, outer, column + leading);
    shear_registers<how, trailing, leading>(column + leading, inner, column);
    shear_registers<how, leading, trailing>(column, outer, column + leading);
    Cursor to(out, 0, i, i);
    unrolled<0, leading + trailing>([&](auto r) VLASKEW_INLINED {
      store(to[0], column[r]);
      to.next();
    });
  }
}

constexpr int fewest_leading = 5;

/// For each count of leading rows: one fewer trailing ones, as many, and one more.
template <Accumulate how, int... index>
constexpr auto short_kernels(std::integer_sequence<int, index...> /*shapes*/) {
  return std::array{shear_short<how, fewest_leading + index / 3, fewest_leading + index / 3 + index % 3 - 1>...};
}

}  // namespace

void multiply(const BandedMatrix& matrix, const Panel& out, const Panel& in, int count) {
  multiply_bands<Accumulate::no>(matrix, {out, in, {}, count});
}

template <bool minus>
void shear(const BandedMatrix& outer, const BandedMatrix& inner, const Panel& out, const Panel& in, int count) {
  constexpr Accumulate how = minus ? Accumulate::subtract : Accumulate::add;
  constexpr int shapes = 3 * (BandedMatrix::tallest - fewest_leading) + 2;
  static constexpr auto kernels = short_kernels<how>(std::make_integer_sequence<int, shapes>());
  const int leading = outer.rows;
  if (const int shape = 3 * (leading - fewest_leading) + inner.rows - leading + 1; shape >= 0 && shape < shapes)
    return kernels[shape](outer.entries, inner.entries, out, in, count);
  multiply_bands<how>(outer, {out, in.from(leading), in, count});
  multiply_bands<how>(inner, {out.from(leading), out, in.from(leading), count});
  multiply_bands<how>(outer, {out, out.from(leading), out, count});
}

template void shear<false>(const BandedMatrix&, const BandedMatrix&, const Panel&, const Panel&, int);
template void shear<true>(const BandedMatrix&, const BandedMatrix&, const Panel&, const Panel&, int);
#endif

}  // namespace vlaskew
