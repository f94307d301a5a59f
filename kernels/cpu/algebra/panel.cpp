#include "kernels/cpu/algebra/panel.hpp"

#include <array>

namespace vlaskew::cpu {
namespace {

enum class Accumulate { no, add, subtract };

/// out = matrix * right, or base + or - that. `out` may be `base`.
struct PanelProduct {
  RegisterPanel out, right, base;
  int count;
};

template <Accumulate how>
KOKKOS_FORCEINLINE_FUNCTION void accumulate(Pack& sum, double entry, Pack factor) {
  sum = how == Accumulate::subtract ? sum - entry * factor : sum + entry * factor;
}

/// Points at two registers in a row of a panel, and moves down its rows.
class Cursor {
 public:
  Cursor(const RegisterPanel& panel, Index row, int first, int second)
      : here_(panel.data + row * panel.row_stride + panel.offsets[first]),
        apart_(panel.offsets[second] - panel.offsets[first]),
        stride_(panel.row_stride) {}

  double* operator[](int p) const { return here_ + p * apart_; }
  void next() { step(here_, stride_); }

 private:
  double* here_;
  Index apart_, stride_;
};

template <int height, int packs>
KOKKOS_FORCEINLINE_FUNCTION void load_rows(Pack (&rows)[height][packs], Cursor& from) {
  VLASKEW_UNROLL
  for (int r = 0; r < height; ++r, from.next()) {
    for (int p = 0; p < packs; ++p) rows[r][p] = in_register(load<Pack>(from[p]));
  }
}

template <int height, int packs>
KOKKOS_FORCEINLINE_FUNCTION void store_rows(const Pack (&rows)[height][packs], Cursor& to) {
  VLASKEW_UNROLL
  for (int r = 0; r < height; ++r, to.next()) {
    for (int p = 0; p < packs; ++p) store(to[p], rows[r][p]);
  }
}

template <Accumulate how, int height, int packs>
KOKKOS_FORCEINLINE_FUNCTION void add_product(Pack (&sums)[height][packs], const double* band, int inner,
                                             Cursor right) {
  const double* const end = band + inner * height;
  do {
    Pack factors[1][packs];
    load_rows(factors, right);
    VLASKEW_UNROLL
    for (int r = 0; r < height; ++r) {
      for (int p = 0; p < packs; ++p) accumulate<how>(sums[r][p], band[r], factors[0][p]);
    }
  } while ((band += height) < end);
}

template <Accumulate how, int height, int packs>
KOKKOS_FORCEINLINE_FUNCTION void multiply_tile(const double* band, int inner, const PanelProduct& product,
                                               Index row, int first) {
  Pack sums[height][packs] = {};
  if constexpr (how != Accumulate::no) {
    Cursor base(product.base, row, first, first + packs - 1);
    load_rows(sums, base);
  }
  add_product<how>(sums, band, inner, {product.right, 0, first, first + packs - 1});
  Cursor out(product.out, row, first, first + packs - 1);
  store_rows(sums, out);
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

/// The leading rows of short columns stay in the registers for all three shears.
template <Accumulate how, int leading, int packs>
KOKKOS_FORCEINLINE_FUNCTION void shear_tile(const double* outer, const double* inner, int trailing,
                                            const RegisterPanel& out, const RegisterPanel& in, int first) {
  Pack held[leading][packs];
  Cursor from(in, 0, first, first + packs - 1);
  load_rows(held, from);
  add_product<how>(held, outer, trailing, from);

  const Cursor rest(out, leading, first, first + packs - 1);
  Cursor to = rest;
  const auto shear_rows = [&](auto rows) VLASKEW_INLINED {
    Pack sums[rows][packs];
    load_rows(sums, from);
    VLASKEW_UNROLL
    for (int k = 0; k < leading; ++k) {
      for (int r = 0; r < rows; ++r) {
        for (int p = 0; p < packs; ++p) accumulate<how>(sums[r][p], inner[r * leading + k], held[k][p]);
      }
    }
    store_rows(sums, to);
    inner += rows * leading;
  };
  constexpr int room = smaller(BandedMatrix::tallest + room_for_packs - leading, 4);
  int left = trailing;
  for (; left >= room; left -= room) shear_rows(Constant<room>{});
  for (; left > 0; --left) shear_rows(Constant<1>{});

  add_product<how>(held, outer, trailing, rest);
  to = Cursor(out, 0, first, first + packs - 1);
  store_rows(held, to);
}

template <Accumulate how, int leading>
void shear_short(const double* outer, const double* inner, int trailing, const RegisterPanel& out,
                 const RegisterPanel& in, int count) {
  int i = 0;
  for (; i + 1 < count; i += 2) shear_tile<how, leading, 2>(outer, inner, trailing, out, in, i);
  if (i < count) shear_tile<how, leading, 1>(outer, inner, trailing, out, in, i);
}

/// Shorter columns do not come here: they fit the registers whole.
constexpr int fewest_leading = BandedMatrix::tallest * 2 / 3;

template <Accumulate how, int... more>
constexpr auto short_kernels(std::integer_sequence<int, more...> /*heights*/) {
  return std::array{shear_short<how, fewest_leading + more>...};
}

}  // namespace

void multiply(const BandedMatrix& matrix, const RegisterPanel& out, const RegisterPanel& in, int count) {
  multiply_bands<Accumulate::no>(matrix, {out, in, {}, count});
}

template <bool minus>
void shear(const BandedMatrix& outer, const BandedMatrix& inner, const RegisterPanel& out, const RegisterPanel& in,
           int count) {
  constexpr Accumulate how = minus ? Accumulate::subtract : Accumulate::add;
  static constexpr auto kernels =
      short_kernels<how>(std::make_integer_sequence<int, BandedMatrix::tallest - fewest_leading + 1>());
  const int leading = outer.rows;
  if (outer.bands == 1 && leading >= fewest_leading)
    return kernels[leading - fewest_leading](outer.entries, inner.entries, inner.rows, out, in, count);
  multiply_bands<how>(outer, {out, in.from(leading), in, count});
  multiply_bands<how>(inner, {out.from(leading), out, in.from(leading), count});
  multiply_bands<how>(outer, {out, out.from(leading), out, count});
}

template void shear<false>(const BandedMatrix&, const BandedMatrix&, const RegisterPanel&, const RegisterPanel&,
                           int);
template void shear<true>(const BandedMatrix&, const BandedMatrix&, const RegisterPanel&, const RegisterPanel&,
                          int);

}  // namespace vlaskew::cpu
