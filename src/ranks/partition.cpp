#include "ranks/partition.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <optional>

#include "vlaskew/errors.hpp"

namespace vlaskew {
namespace {

using Counts = std::array<int, 3>;

Counts points_along(const std::vector<Axis>& axes) {
  Counts points = {1, 1, 1};
  for (std::size_t a = 0; a < axes.size(); ++a) points[a] = axes[a].points;
  return points;
}

/// About the time of a step for the largest box: its volume, with rows padded to a cache line, and its faces. Those
/// across the slowest axis lie in one piece, and those across x have a few values in each row.
double cost_of(const Counts& counts, const Counts& points, std::size_t dimensions) {
  double volume = 1, faces = 0;
  for (std::size_t a = 0; a < dimensions; ++a) {
    const double length = std::ceil(1.0 * points[a] / counts[a]);
    volume *= a == 0 ? 8 * std::ceil(length / 8) : length;
    if (counts[a] > 1) faces += (a == 0 ? 8 : a + 1 == dimensions ? 2 : 3) / length;
  }
  return volume * (1 + faces);
}

/// The closure at a wall needs as many points in one box as a stencil reaches.
bool is_thin_at_walls(const Counts& counts, const std::vector<Axis>& axes) {
  constexpr int longest_reach = 4;
  bool is_thin = false;
  for (std::size_t a = 0; a < axes.size(); ++a)
    is_thin = is_thin || (axes[a].bounded && counts[a] > 1 && axes[a].points < longest_reach * counts[a]);
  return is_thin;
}

std::optional<Counts> best_counts(const std::vector<Axis>& axes, int ranks) {
  const Counts points = points_along(axes);
  const auto rating = [&](const Counts& counts) {
    return std::pair(is_thin_at_walls(counts, axes), cost_of(counts, points, axes.size()));
  };
  std::optional<Counts> best;
  for (int x = 1; x <= std::min(ranks, points[0]); ++x) {
    for (int y = 1; ranks % x == 0 && y <= std::min(ranks / x, points[1]); ++y) {
      const Counts counts = {x, y, ranks / x / y};
      if (ranks / x % y != 0 || counts[2] > points[2]) continue;
      if (!best || rating(counts) < rating(*best)) best = counts;
    }
  }
  return best;
}

}  // namespace

Span share_of(std::ptrdiff_t count, int parts, int index) {
  const auto start = [&](int part) { return static_cast<int>(count * part / parts); };
  return {start(index), start(index + 1) - start(index)};
}

std::array<int, 3> arrangement(const std::vector<Axis>& axes, int ranks) {
  if (const auto best = best_counts(axes, ranks)) return *best;
  std::string grid;
  for (const Axis& axis : axes) grid += fmt::format("{}{}", grid.empty() ? "" : " x ", axis.points);
  const std::size_t most = point_count(axes);
  if (static_cast<std::size_t>(ranks) > most) {
    throw InputError("space.points", fmt::format("{} points can feed at most {} ranks, not {}", grid, most, ranks));
  }
  int fewer = ranks - 1;
  while (!best_counts(axes, fewer)) --fewer;
  throw InputError("space.points",
                   fmt::format("{} points cannot be cut along their axes into {} boxes, one for each "
                               "rank; {} ranks would do, and at most {}",
                               grid, ranks, fewer, most));
}

Partition::Partition(const std::vector<Axis>& axes, Ranks* ranks)
    : ranks_(if_several(ranks)),
      rank_(ranks_ != nullptr ? ranks_->rank() : 0),
      dimensions_(axes.size()),
      points_(points_along(axes)),
      counts_(ranks_ != nullptr ? arrangement(axes, ranks_->size()) : Counts{1, 1, 1}) {}

int Partition::place_of(int rank, int axis) const {
  for (int a = 0; a < axis; ++a) rank /= counts_[a];
  return rank % counts_[axis];
}

int Partition::peer(int axis, int place) const {
  int distance = place - this->place(axis);
  for (int a = 0; a < axis; ++a) distance *= counts_[a];
  return rank_ + distance;
}

int Partition::owner(int axis, int point) const {
  return static_cast<int>(((std::ptrdiff_t{point} + 1) * counts_[axis] - 1) / points_[axis]);
}

Partition::Spans Partition::box_of(int rank) const {
  return {span(0, place_of(rank, 0)), span(1, place_of(rank, 1)), span(2, place_of(rank, 2))};
}

std::size_t Partition::count_in(const Spans& box) {
  return static_cast<std::size_t>(box[0].count) * box[1].count * box[2].count;
}

std::vector<Span> Partition::part() const {
  const Spans box = own();
  return {box.begin(), box.begin() + (ranks_ != nullptr ? dimensions_ : 0)};
}

Region Partition::within_whole(std::size_t rows, int rank) const {
  Region region = Region::dense({static_cast<Region::Size>(rows), points_[2], points_[1], points_[0]});
  const Spans box = box_of(rank);
  for (int a = 0; a < 3; ++a) region = region.cut(3 - a, box[a].first, box[a].count);
  return region;
}

std::vector<double> Partition::own_values(std::vector<double> whole) const {
  if (ranks_ == nullptr) return whole;
  const Region part = within_whole(whole.size() / whole_count(), rank_);
  std::vector<double> own(part.size());
  if (!own.empty()) RegionCopy(own.data(), Region::dense(part.counts()), whole.data(), part).run();
  return own;
}

std::vector<double> Partition::whole_values(std::vector<double> own) const {
  if (ranks_ == nullptr || own.empty()) return own;
  const std::size_t rows = own.size() / own_count();
  // The last box is as large as any.
  own.resize(rows * count_in(box_of(ranks_->size() - 1)));
  std::vector<double> all(own.size() * ranks_->size()), whole(rows * whole_count());
  ranks_->gather(own.data(), own.size() * sizeof(double), all.data());
  for (int rank = 0; rank < ranks_->size(); ++rank) {
    const Region part = within_whole(rows, rank);
    RegionCopy(whole.data(), part, &all[rank * own.size()], Region::dense(part.counts())).run();
  }
  return whole;
}

void Partition::keep_own(Snapshot& state) const {
  const std::vector<Span> wanted = part();
  const auto same = [](Span one, Span other) { return one.first == other.first && one.count == other.count; };
  if (std::equal(wanted.begin(), wanted.end(), state.part.begin(), state.part.end(), same)) return;
  if (!state.part.empty()) throw InputError("the state holds only a part of the points, and not this process' own");
  for (Expansion& series : state.species) series.coefficients = own_values(std::move(series.coefficients));
  state.fields = own_values(std::move(state.fields));
  state.part = wanted;
}

std::vector<std::size_t> points_of(const Partition::Spans& box, const std::vector<Axis>& axes) {
  const Counts points = points_along(axes);
  std::vector<std::size_t> indices;
  indices.reserve(Partition::count_in(box));
  for (int z = box[2].first; z < box[2].first + box[2].count; ++z) {
    for (int y = box[1].first; y < box[1].first + box[1].count; ++y) {
      const std::size_t start = (static_cast<std::size_t>(z) * points[1] + y) * points[0] + box[0].first;
      for (int x = 0; x < box[0].count; ++x) indices.push_back(start + x);
    }
  }
  return indices;
}

}  // namespace vlaskew
