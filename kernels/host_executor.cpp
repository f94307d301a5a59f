#include "kernels/host_executor.hpp"

#if !VLASKEW_GPU

#include <numeric>

namespace vlaskew {
namespace {

/// Calls `body(size, first)` for groups of up to `most` of `count` vectors, with the size a compile-time constant.
template <int most, class Body>
void in_groups(int count, const Body& body, int first = 0) {
  for (; first + most <= count; first += most) body(std::integral_constant<int, most>{}, first);
  if constexpr (most > 1) in_groups<most - 1>(count, body, first);
}

// Long vectors go in pieces, so that the one that is used again stays in the first-level cache.
constexpr Index piece = 1024;

template <int count>
void add_dots(const double* vector, const double* basis, Index stride, Index size, double* sums) {
  // Two sets of sums hide the latency of the additions.
  Pack even[count] = {};
  Pack odd[count] = {};
  Index j = 0;
  for (; j + 2 * pack_lanes <= size; j += 2 * pack_lanes) {
    VLASKEW_UNROLL
    for (int i = 0; i < count; ++i) {
      even[i] += load<Pack>(vector + j) * load<Pack>(basis + i * stride + j);
      odd[i] += load<Pack>(vector + j + pack_lanes) * load<Pack>(basis + i * stride + j + pack_lanes);
    }
  }
  VLASKEW_UNROLL
  for (int i = 0; i < count; ++i) {
    if (j < size) even[i] += load<Pack>(vector + j) * load<Pack>(basis + i * stride + j);
    sums[i] += lane_sum(even[i] + odd[i]);
  }
}

/// out = base + sum of weights[i] term(i), from `begin` to `end`.
template <int count, class Term>
void add_multiples(double* out, const double* base, const double* weights, const Term& term, Index begin,
                   Index end) {
  Pack weight[count];
  const double* terms[count];
  for (int i = 0; i < count; ++i) {
    weight[i] = broadcast<Pack>(weights[i]);
    terms[i] = term(i);
  }
  for (Index j = begin; j < end; j += pack_lanes) {
    Pack sum = weight[0] * load<Pack>(terms[0] + j);
    VLASKEW_UNROLL
    for (int i = 1; i < count; ++i) sum += weight[i] * load<Pack>(terms[i] + j);
    store(out + j, load<Pack>(base + j) + sum);
  }
}

template <class Term>
void add_multiples(double* out, const double* base, int count, const double* weights, const Term& term, Index begin,
                   Index end) {
  if (count == 0 && out != base) std::copy(base + begin, base + end, out + begin);
  for (Index j = begin; j < end; j += piece) {
    in_groups<6>(count, [&](auto size, int first) {
      add_multiples<size>(
          out, first == 0 ? base : out, weights + first, [&](int i) { return term(first + i); }, j,
          smaller(j + piece, end));
    });
  }
}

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

}  // namespace

void HostExecutor::dots(const Dots& dots) const {
  const Index results = dots.blocks * dots.count;
  const Index share = round_up(results, line);
  spread<Dots>(dots.stride() / line, [&](Index begin, Index end, int thread) {
    double* sums = partial_sums + thread * share;
    std::fill_n(sums, results, 0.0);
    for (Index j = begin * line, size = 0; j < end * line; j += size) {
      const Index block = j / dots.block_size;
      size = std::min({piece, end * line - j, (block + 1) * dots.block_size - j});
      in_groups<6>(dots.count, [&](auto count, int first) {
        add_dots<count>(dots.vector + j, dots.basis + first * dots.stride() + j, dots.stride(), size,
                        sums + block * dots.count + first);
      });
    }
  });
  for (Index i = 0; i < results; ++i) {
    dots.results[i] = partial_sums[i];
    for (int thread = 1; thread < threads; ++thread) dots.results[i] += partial_sums[thread * share + i];
  }
}

void HostExecutor::accumulate(const Accumulate& kernel) const {
  spread<Accumulate>(kernel.size / line, [&](Index begin, Index end, int /*thread*/) {
    const auto term = [&](int i) { return kernel.basis + i * kernel.size; };
    add_multiples(kernel.out, kernel.out, kernel.count, kernel.weights, term, begin * line, end * line);
  });
}

void HostExecutor::combine(const Combination& kernel, Index size) const {
  spread<Combination>(size / line, [&](Index begin, Index end, int /*thread*/) {
    const auto term = [&](int i) { return kernel.terms[i]; };
    add_multiples(kernel.out, kernel.base, kernel.count, kernel.weights, term, begin * line, end * line);
  });
}

void HostExecutor::multiply(const Product& product) const {
  // A band of the left factor stays in the second-level cache while the panels of the right one pass.
  constexpr Index band = 72;
  spread<Product>(divide_up(product.rows, tile_height), [&](Index first_tile, Index last_tile, int /*thread*/) {
    const Index last_row = smaller(product.rows, last_tile * tile_height);
    for (Index begin = first_tile * tile_height; begin < last_row; begin += band) {
      const Index end = smaller(last_row, begin + band);
      for (Index left = divide_up(product.columns, pack_lanes), column = 0; left > 0;) {
        // Narrow panels are slow, so the last two share what is left.
        const Index packs = smaller<Index>(
            left, left > widest_panel && left < 2 * widest_panel - 1 ? widest_panel - 1 : widest_panel);
        multiply_panel(packs, product, begin, end, column);
        left -= packs;
        column += packs * pack_lanes;
      }
    }
  });
}

}  // namespace vlaskew

#endif
