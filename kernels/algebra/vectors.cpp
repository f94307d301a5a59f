#include "kernels/algebra/vectors.hpp"

#include <numeric>

#include "ranks/collective.hpp"

namespace vlaskew {
namespace {

#if !VLASKEW_GPU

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

#endif

/// partial(i, segment) = <vector, basis vector i> over the segment, times the weight of its part.
struct DotSegments {
  static constexpr const char* label = "vlaskew::Algebra::dots";
  List<const InnerProducts::Segment> segments;
  Vector weights;
  Vector vector;
  Table<double> basis;
  Table<double> partial;

  [[nodiscard]] KOKKOS_FORCEINLINE_FUNCTION double weight(Index segment) const {
    return given(weights) ? weights(segments(segment).part) : 1.0;
  }

  // Neighbouring teams read the same piece of `vector`, which the cache then serves.
  template <class TeamHandle>
  KOKKOS_FORCEINLINE_FUNCTION void operator()(const TeamHandle& team, Index /*one*/, Index segment, Index i) const {
    const InnerProducts::Segment own = segments(segment);
    const double* const one = &vector(own.begin);
    const double* const other = &basis(i, own.begin);
    double sum = 0;
    for (int j = 2 * team.member.rank(), end = static_cast<int>(own.end - own.begin); j < end;
         j += 2 * team.member.size()) {
      const Double2 a = load_pair(one + j), b = load_pair(other + j);
      sum = sum + a.x * b.x + a.y * b.y;
    }
    sum = team.member.sum(sum);
    if (team.leads()) partial(i, segment) = weight(segment) * sum;
  }
};

template <class TeamHandle, class Term>
KOKKOS_FORCEINLINE_FUNCTION double sum_of(const TeamHandle& team, Index count, const Term& term) {
  double sum = 0;
  for (Index i = team.member.rank(); i < count; i += team.member.size()) sum += term(i);
  return team.member.sum(sum);
}

struct AddSegments {
  static constexpr const char* label = "vlaskew::Algebra::add_segments";
  Table<double> partial;
  Vector results;

  template <class TeamHandle>
  KOKKOS_FORCEINLINE_FUNCTION void operator()(const TeamHandle& team, Index /*one*/, Index /*one*/, Index i) const {
    const double sum = sum_of(team, partial.extent(1), [&](Index segment) { return partial(i, segment); });
    if (team.leads()) results(i) = sum;
  }
};

KOKKOS_INLINE_FUNCTION double weight_of_unit(double unit) { return unit != 0 ? 1 / unit : 1.0; }

struct WeighParts {
  static constexpr const char* label = "vlaskew::Algebra::weigh_parts";
  List<const InnerProducts::Segment> segments;
  Table<double> partial;
  List<const double> floors;
  Vector norms, weights;

  template <class TeamHandle>
  KOKKOS_FORCEINLINE_FUNCTION void operator()(const TeamHandle& team, Index /*one*/, Index /*one*/,
                                              Index part) const {
    const double norm = sum_of(team, segments.extent(0), [&](Index segment) {
      return segments(segment).part == part ? partial(0, segment) : 0.0;
    });
    if (!team.leads()) return;
    norms(part) = norm;
    weights(part) = weight_of_unit(norm + floors(part));
  }
};

struct Zero {
  static constexpr const char* label = "vlaskew::Algebra::clear";
  Vector vector;

  template <class Simd>
  KOKKOS_FORCEINLINE_FUNCTION void at(Index /*one*/, Index /*one*/, Index j) const {
    put(Simd{}, vector, j);
  }
};

void dot_segments(Device& device, const DotSegments& kernel, int count) {
  const auto segments = static_cast<Index>(kernel.segments.extent(0));
#if !VLASKEW_GPU
  if (device.direct()) {
    return device.threads().spread<DotSegments>(segments, kernel.vector.size(), [&](Index begin, Index end, int) {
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
#endif
  device.launch_teams({1, segments, count}, {128, 0}, kernel);
}

std::vector<double> add_over_ranks(Device& device, const Vector& sums) {
  std::vector<double> values = device.download(sums);
  reduce(device.ranks(), values.data(), values.size(), values.size());
  device.send(sums, values.data());
  return values;
}

}  // namespace

void combine(Device& device, const Combination& kernel) {
  const auto size = static_cast<Index>(kernel.out.size());
#if !VLASKEW_GPU
  if (device.direct()) {
    return device.threads().spread<Combination>(
        size / cache_line, size, [&](Index begin, Index end, int /*thread*/) {
          const auto term = [&](int i) { return &kernel.terms(kernel.rows[i], 0); };
          add_multiples(kernel.out.data(), kernel.base.data(), kernel.count, kernel.weights, term,
                        begin * cache_line, end * cache_line);
        });
  }
#endif
  device.launch_each({1, 1, size / 2}, kernel);
}

void clear(Device& device, const Vector& vector) {
  device.for_each({1, 1, static_cast<Index>(vector.size())}, Zero{vector});
}

void accumulate(Device& device, const Accumulation& kernel) {
  const auto size = static_cast<Index>(kernel.out.size());
#if !VLASKEW_GPU
  if (device.direct()) {
    return device.threads().spread<Accumulation>(
        size / cache_line, size, [&](Index begin, Index end, int /*thread*/) {
          const auto term = [&](int i) { return &kernel.terms(kernel.first + i, 0); };
          add_multiples(kernel.out.data(), kernel.out.data(), kernel.weights(0).count, kernel.weights(0).of, term,
                        begin * cache_line, end * cache_line);
        });
  }
#endif
  device.launch_each({1, 1, size / 2}, kernel);
}

InnerProducts::InnerProducts(Device& device, const std::vector<Index>& sizes, int copies) : device_(device) {
  const Index total = std::accumulate(sizes.begin(), sizes.end(), Index{0});
  const Index longest =
      round_up(device.direct() ? larger<Index>(2048, total / 1024) : std::clamp<Index>(total / 1024, 2048, 1 << 16),
               cache_line);
  std::vector<Segment> segments;
  Index begin = 0;
  for (int copy = 0; copy < copies; ++copy) {
    for (std::size_t part = 0; part < sizes.size(); begin += sizes[part++]) {
      const Index length = round_up(divide_up(sizes[part], divide_up(sizes[part], longest)), cache_line);
      for (Index j = 0; j < sizes[part]; j += length) {
        segments.push_back({begin + j, begin + smaller(j + length, sizes[part]), static_cast<Index>(part)});
      }
    }
  }
  segments_ = device.copy_of("vlaskew::Algebra::segments", segments);
  first_copy_ = view_of<List<const Segment>>(segments_.data(), segments.size() / copies);
  partial_ = device.allocate<Table<double>>("vlaskew::Algebra::partial_sums", most, segments.size());
  floors_ = device.allocate_constant<Vector>("vlaskew::Algebra::floors", sizes.size());
  norms_ = device.allocate<Vector>("vlaskew::Algebra::norms", sizes.size());
  weights_ = device.allocate<Vector>("vlaskew::Algebra::weights", sizes.size());
  results_ = device.allocate<Vector>("vlaskew::Algebra::dots", most);
}

void InnerProducts::weigh(const Vector& vector) {
  const auto itself = view_of<Table<double>>(vector.data(), 1, vector.size());
  dot_segments(device_, {first_copy_, {}, vector, itself, partial_}, 1);
  device_.for_teams({1, 1, static_cast<Index>(norms_.size())}, {static_cast<Index>(first_copy_.size()), 0},
                    WeighParts{first_copy_, partial_, floors_, norms_, weights_});
  if (device_.ranks() == nullptr) return;
  std::vector<double> weights = add_over_ranks(device_, norms_);
  const std::vector<double> floors = device_.download(floors_);
  for (std::size_t part = 0; part < weights.size(); ++part)
    weights[part] = weight_of_unit(weights[part] + floors[part]);
  device_.send(weights_, weights.data());
}

void InnerProducts::dots(const Vector& vector, const Table<double>& basis, int count) {
  dot_segments(device_, {segments_, weights_, vector, basis, partial_}, count);
  device_.for_teams({1, 1, count}, {static_cast<Index>(segments_.size()), 0}, AddSegments{partial_, results_});
  if (device_.ranks() != nullptr) add_over_ranks(device_, part_of(results_, 0, count));
}

}  // namespace vlaskew
