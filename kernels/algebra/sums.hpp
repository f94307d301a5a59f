// Several sums over all points at once, and a little arithmetic on the results, which stay on the device.
//
// A kernel has `term<Simd>(k, line, j)`, the terms of sum k, which must be zero in the padding of a row. It also
// has `finish(sums)`, which runs on one thread. The order of each sum is fixed, so a run repeats bit for bit.
#pragma once

#include "kernels/backend/device.hpp"

namespace vlaskew {

struct Sums {
  Table<double> partial;  ///< (sum, segment)
  Vector totals;
  Index lines, points;
  int first_maximum;  ///< results from this index on are the largest term, and not the sum
  double weight = 1;
  bool adds = false, finishes = true;

  Sums() = default;
  Sums(Device& device, int most, Index line_count, Index point_count)
      : lines(line_count), points(point_count), first_maximum(most) {
    // A segment is a run of whole lines, or a part of the only one.
    const Index most_segments = device.direct() ? 128 : 1024;
    const Index segments = std::clamp<Index>(lines * points / (device.direct() ? 4096 : 1024), 1,
                                             lines > 1 ? smaller(lines, most_segments) : most_segments);
    partial = device.allocate<Table<double>>("vlaskew::Algebra::sums", most, segments);
    totals = device.allocate<Vector>("vlaskew::Algebra::sums", most);
  }

  /// For one of several launches whose weighted sums are added up. Only the last calls the kernel's `finish`.
  [[nodiscard]] Sums part(double own_weight, bool first, bool last) const {
    Sums result = *this;
    result.weight = own_weight;
    result.adds = !first;
    result.finishes = last;
    return result;
  }

  KOKKOS_FORCEINLINE_FUNCTION double operator()(Index k) const { return totals(k); }

  KOKKOS_FORCEINLINE_FUNCTION void join_segments(Index k) const {
    double result = partial(k, 0);
    for (std::size_t s = 1; s < partial.extent(1); ++s) {
      result = k < first_maximum ? result + partial(k, s) : larger(result, partial(k, s));
    }
    totals(k) = result;
  }

  template <class TeamHandle, class Kernel>
  KOKKOS_FORCEINLINE_FUNCTION void find(const TeamHandle& team, const Kernel& kernel, int k, Index segment) const {
    using Simd = typename TeamHandle::Simd;
    Index first_line = 0, rows = lines, first = 0, columns = points;
    if (const auto segments = static_cast<Index>(partial.extent(1)); segments > 1 && lines > 1) {
      first_line = lines * segment / segments;
      rows = lines * (segment + 1) / segments - first_line;
    } else if (segments > 1) {
      first = round_up(points * segment / segments, cache_line);
      columns = smaller(points, round_up(points * (segment + 1) / segments, cache_line)) - first;
    }
    const auto term = [&](Index row, Index j)
                          VLASKEW_INLINED { return kernel.template term<Simd>(k, first_line + row, first + j); };
    const double result = k < first_maximum ? team.sum(rows, columns, term) : team.maximum(rows, columns, term);
    if (team.leads()) partial(k, segment) = (adds ? partial(k, segment) : 0) + weight * result;
  }
};

template <class Kernel>
struct Summation {
  static constexpr const char* label = Kernel::label;
  Kernel kernel;
  Sums sums;
  int count;
  int each;   ///< how many of the sums each team computes
  bool ends;  ///< the launch has only one team, which also calls `finish`

  template <class TeamHandle>
  KOKKOS_FORCEINLINE_FUNCTION void operator()(const TeamHandle& team, Index /*one*/, Index k, Index segment) const {
    VLASKEW_ROLLED
    for (int i = 0; i < each; ++i) sums.find(team, kernel, static_cast<int>(k) + i, segment);
    if (!ends) return;
    team.member.barrier();
    team.for_indices(count, [&](Index i) { sums.join_segments(i); });
    if (team.leads()) kernel.finish(sums);
  }
};

/// Combines the first `count` results over all ranks.
void join_sums(Device& device, const Sums& sums, int count);

template <class Kernel>
void sum_over_points(Device& device, const Sums& sums, int count, const Kernel& kernel) {
  const auto segments = static_cast<Index>(sums.partial.extent(1));
  const Index each = sums.lines * sums.points / segments;
  // A sum over a team costs each of its threads as much as several terms.
  const TeamNeeds needs{each / 4, each};
  // A GPU takes about as long over one team's few sums as over a second launch.
  const bool is_small = segments == 1 && (device.direct() ? count * each <= 16384 : count <= 8);
  if (is_small && device.ranks() == nullptr)
    return device.for_teams({1, 1, 1}, needs, Summation<Kernel>{kernel, sums, count, count, sums.finishes});
  device.for_teams({1, count, segments}, needs, Summation<Kernel>{kernel, sums, count, 1, false});
  if (!sums.finishes) return;
  if (device.ranks() != nullptr) join_sums(device, sums, count);
  device.for_teams({1, 1, 1}, {count, 0}, Summation<Kernel>{kernel, sums, count, 0, true});
}

}  // namespace vlaskew
