// Which points each rank has: space is cut along its axes into one box for each, as evenly as the counts allow.
#pragma once

#include <array>
#include <vector>

#include "ranks/collective.hpp"
#include "ranks/region.hpp"
#include "vlaskew/axes.hpp"

namespace vlaskew {

/// Divides `count` things evenly into `parts`, and gives the part with this index.
Span share_of(std::ptrdiff_t count, int parts, int index);

/// How many ranks lie along each axis. Throws an `InputError` if the points cannot feed that many.
std::array<int, 3> arrangement(const std::vector<Axis>& axes, int ranks);

/// The domain decomposition. It depends only on the grid and the number of ranks. An axis that the problem lacks
/// counts as one point.
class Partition {
 public:
  using Spans = std::array<Span, 3>;

  Partition(const std::vector<Axis>& axes, Ranks* ranks);

  /// Null for one process.
  [[nodiscard]] Ranks* ranks() const { return ranks_; }
  [[nodiscard]] std::size_t dimensions() const { return dimensions_; }
  [[nodiscard]] int points(int axis) const { return points_[axis]; }
  [[nodiscard]] std::size_t whole_count() const {
    return static_cast<std::size_t>(points_[0]) * points_[1] * points_[2];
  }
  /// The number of ranks along each axis.
  [[nodiscard]] const std::array<int, 3>& counts() const { return counts_; }
  [[nodiscard]] bool splits(int axis) const { return counts_[axis] > 1; }

  /// This rank's place among those along an axis, and the rank at another place there.
  [[nodiscard]] int place(int axis) const { return place_of(rank_, axis); }
  [[nodiscard]] int peer(int axis, int place) const;
  [[nodiscard]] Span span(int axis, int place) const { return share_of(points_[axis], counts_[axis], place); }
  /// The place whose span has this point.
  [[nodiscard]] int owner(int axis, int point) const;

  [[nodiscard]] Spans box_of(int rank) const;
  [[nodiscard]] Spans own() const { return box_of(rank_); }
  [[nodiscard]] std::size_t own_count() const { return count_in(own()); }
  /// As in `Snapshot::part`.
  [[nodiscard]] std::vector<Span> part() const;

  // The next two take and give arrays of [row][point], with any number of rows.

  [[nodiscard]] std::vector<double> own_values(std::vector<double> whole) const;
  /// All ranks call it, and each gets all points. It is meant for a few rows, not for a whole state.
  [[nodiscard]] std::vector<double> whole_values(std::vector<double> own) const;

  /// Cuts a whole state down to this rank's part. Throws an `InputError` if it holds some other part.
  void keep_own(Snapshot& state) const;

  static std::size_t count_in(const Spans& box);

 private:
  [[nodiscard]] int place_of(int rank, int axis) const;
  [[nodiscard]] Region within_whole(std::size_t rows, int rank) const;

  Ranks* ranks_;
  int rank_;
  std::size_t dimensions_;
  std::array<int, 3> points_ = {1, 1, 1};
  std::array<int, 3> counts_;
};

/// The flat indices of a box's points within the whole grid, in order.
std::vector<std::size_t> points_of(const Partition::Spans& box, const std::vector<Axis>& axes);

}  // namespace vlaskew
