#include "kernels/algebra/vectors.hpp"

#include <numeric>

#include "ranks/collective.hpp"

#if VLASKEW_CPU_TUNING
#include "kernels/cpu/algebra/hooks.hpp"
#endif

namespace vlaskew {
namespace {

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
#if VLASKEW_CPU_TUNING
  if (device.direct()) return cpu::dot_segments(device.threads(), kernel, count);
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
#if VLASKEW_CPU_TUNING
  if (device.direct()) return cpu::combine(device.threads(), kernel);
#endif
  device.launch_each({1, 1, static_cast<Index>(kernel.out.size()) / 2}, kernel);
}

void clear(Device& device, const Vector& vector) {
  device.for_each({1, 1, static_cast<Index>(vector.size())}, Zero{vector});
}

void accumulate(Device& device, const Accumulation& kernel) {
#if VLASKEW_CPU_TUNING
  if (device.direct()) return cpu::accumulate(device.threads(), kernel);
#endif
  device.launch_each({1, 1, static_cast<Index>(kernel.out.size()) / 2}, kernel);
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
