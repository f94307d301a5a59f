// Sums and inner products of several vectors, in one pass over the vector that they have in common.
#include "kernels/cpu/algebra/hooks.hpp"

namespace vlaskew::cpu {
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

}  // namespace

void dot_segments(const Threads& threads, const DotSegments& kernel, int count) {
  const auto segments = static_cast<Index>(kernel.segments.extent(0));
  threads.spread<DotSegments>(segments, kernel.vector.size(), [&](Index begin, Index end, int) {
    for (Index s = begin; s < end; ++s) {
      double sums[InnerProducts::most] = {};
      for (Index j = kernel.segments(s).begin; j < kernel.segments(s).end; j += piece) {
        in_groups<6>(count, [&](auto size, int first) {
          add_dots<size>(&kernel.vector(j), &kernel.basis(first, j), kernel.basis.extent(1),
                         smaller(piece, kernel.segments(s).end - j), sums + first);
        });
      }
      for (int i = 0; i < count; ++i) kernel.partial(i, s) = kernel.weight(s) * sums[i];
    }
  });
}

void combine(const Threads& threads, const Combination& kernel) {
  const auto size = static_cast<Index>(kernel.out.size());
  threads.spread<Combination>(size / cache_line, size, [&](Index begin, Index end, int /*thread*/) {
    const auto term = [&](int i) { return &kernel.terms(kernel.rows[i], 0); };
    add_multiples(kernel.out.data(), kernel.base.data(), kernel.count, kernel.weights, term, begin * cache_line,
                  end * cache_line);
  });
}

void accumulate(const Threads& threads, const Accumulation& kernel) {
  const auto size = static_cast<Index>(kernel.out.size());
  threads.spread<Accumulation>(size / cache_line, size, [&](Index begin, Index end, int /*thread*/) {
    const auto term = [&](int i) { return &kernel.terms(kernel.first + i, 0); };
    add_multiples(kernel.out.data(), kernel.out.data(), kernel.weights(0).count, kernel.weights(0).of, term,
                  begin * cache_line, end * cache_line);
  });
}

}  // namespace vlaskew::cpu
