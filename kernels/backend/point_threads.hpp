// Kernels that work through the modes of each point. A group of threads shares each point, so that no thread takes
// long and few points still fill a GPU. In the vector shape one thread takes all modes of a pack of points.
//
// Such a kernel has `at<Simd>(threads, line, item, j)`, where `threads` has the interface of `PointThreads`.
#pragma once

#include "kernels/backend/device.hpp"

#if VLASKEW_CPU_TUNING
#include "kernels/cpu/backend/one_thread.hpp"
#endif

namespace vlaskew {

/// A team is `lanes` neighbouring points by `parts` threads for each. The work may take several launches, or
/// `rounds`.
struct PointLayout {
  static constexpr int values_at_once = 8;
  int lanes, parts;
  int round, rounds;

  /// A row of scratch, padded so that the threads which add the rows meet different banks.
  [[nodiscard]] KOKKOS_FORCEINLINE_FUNCTION int row_size() const { return lanes * (parts + 1); }
  [[nodiscard]] Index scratch_size() const { return parts > 1 ? Index{values_at_once} * row_size() : 0; }
};

/// The threads that share the modes of one point, as seen by one of them.
template <class TeamHandle>
struct PointThreads {
  const TeamHandle& team;
  const PointLayout& layout;
  int lane, part;
  bool has_point;  ///< a thread past the last point has no work, but must still reach the barriers

  /// This thread's part of `count` pieces of work.
  [[nodiscard]] KOKKOS_FORCEINLINE_FUNCTION Range share(int count) const {
    const unsigned all = layout.parts * layout.rounds;
    const auto each = static_cast<int>((count + all - 1) / all);
    const int begin = has_point ? smaller((layout.round * layout.parts + part) * each, count) : count;
    return {begin, smaller(begin + each, count)};
  }
  /// Whether this is the thread that writes the point's results.
  [[nodiscard]] KOKKOS_FORCEINLINE_FUNCTION bool leads() const { return has_point && part == 0; }
  /// Whether an earlier round has already stored a part of those results.
  [[nodiscard]] KOKKOS_FORCEINLINE_FUNCTION bool continues() const { return layout.round > 0; }

  /// All threads of a team must reach this together, and likewise the next three, each of which is a barrier too.
  KOKKOS_FORCEINLINE_FUNCTION void barrier() const {
    if (layout.parts > 1) team.member.barrier();
  }
  /// Gives each thread the sums over all threads of its point. `minimum` gives the least values.
  template <int count>
  KOKKOS_FORCEINLINE_FUNCTION void sum(double (&values)[count]) const {
    join(values, [](double a, double b) { return a + b; });
  }
  template <int count>
  KOKKOS_FORCEINLINE_FUNCTION void minimum(double (&values)[count]) const {
    join(values, [](double a, double b) { return smaller(a, b); });
  }
  /// Whether a condition holds at all points of the team.
  [[nodiscard]] KOKKOS_FORCEINLINE_FUNCTION bool all(bool holds) const {
    if (layout.parts == 1) return holds;
    if (part == 0) team.scratch[lane] = holds || !has_point ? 1 : 0;
    barrier();
    bool everywhere = true;
    for (int i = 0; i < layout.lanes; ++i) everywhere = everywhere && team.scratch[i] != 0;
    barrier();
    return everywhere;
  }

 private:
  /// Reduces a few values at a time through the scratch. One thread combines each value, in the order of the parts.
  template <int count, class Join>
  KOKKOS_FORCEINLINE_FUNCTION void join(double (&values)[count], const Join& join_two) const {
    if (layout.parts == 1) return;
    constexpr int at_once = PointLayout::values_at_once;
    double* const column = team.scratch + lane;
    const int row_size = layout.row_size();
    unrolled<0, (count + at_once - 1) / at_once>([&](auto turn) {
      constexpr int first = turn * at_once, taken = smaller(at_once, count - first);
      if (part < layout.parts)
        unrolled<0, taken>([&](auto i) { column[i * row_size + part * layout.lanes] = values[first + i]; });
      barrier();
      for (int i = part; part < layout.parts && i < taken; i += layout.parts) {
        double* const row = column + i * row_size;
        double total = row[0];
        for (int other = 1; other < layout.parts; ++other) total = join_two(total, row[other * layout.lanes]);
        row[layout.parts * layout.lanes] = total;
      }
      barrier();
      unrolled<0, taken>([&](auto i) { values[first + i] = column[i * row_size + layout.parts * layout.lanes]; });
    });
  }
};

/// Stores a point's sum, or adds it to what earlier rounds have left.
template <class Threads, class Simd>
KOKKOS_FORCEINLINE_FUNCTION void put_sum(const Threads& threads, const Simd& sum, const Rows& out, Index line,
                                         Index row, Index j) {
  if (threads.leads()) put(threads.continues() ? get<Simd>(out, line, row, j) + sum : sum, out, line, row, j);
}

template <class Kernel>
struct OnPointThreads {
  static constexpr const char* label = Kernel::label;
  Kernel kernel;
  PointLayout layout;
  unsigned points, all_points;

  template <class TeamHandle>
  KOKKOS_FORCEINLINE_FUNCTION void operator()(const TeamHandle& team, Index /*one*/, Index group,
                                              Index item) const {
    team.require_threads(layout.lanes * layout.parts);
    const int part = team.member.rank() / layout.lanes, lane = team.member.rank() - part * layout.lanes;
    const unsigned wanted = static_cast<unsigned>(group) * layout.lanes + lane;
    if (layout.parts == 1 && (part > 0 || wanted >= all_points)) return;
    const unsigned point = smaller(wanted, all_points - 1), line = point / points;
    kernel.template at<double>(
        PointThreads<TeamHandle>{team, layout, lane, part, wanted == point && part < layout.parts}, line, item,
        point - line * points);
  }
};

/// What a kernel has to do for one item at one point.
struct PointWork {
  Index pieces;  ///< that threads can share
  Index cost;    ///< of each piece, roughly in instructions
  /// The kernel only sums over the pieces, with `put_sum`, so it may be launched for some at a time.
  bool in_rounds = false;
  Index effort = pieces;   ///< as for `Device::for_each`
  Index typical = pieces;  ///< the mean count where items differ; `pieces` is then the largest
};

/// Chooses how threads share the points. The choice does not depend on the count of items, so a sum is added in the
/// same order however many other sums share its launch.
PointLayout lay_out(const Device& device, Index all_points, const PointWork& work);

/// `for_points` outside the vector shape.
template <class Kernel>
void launch_for_points(Device& device, const Box& box, const PointWork& work, const Kernel& kernel) {
  const Index all_points = box.outer * box.inner;
  for (PointLayout layout = lay_out(device, all_points, work); layout.round != layout.rounds; ++layout.round) {
    device.launch_teams({1, divide_up(all_points, layout.lanes), box.middle},
                        {Index{layout.lanes} * layout.parts, 0, layout.scratch_size(), true},
                        OnPointThreads<Kernel>{kernel, layout, static_cast<unsigned>(box.inner),
                                               static_cast<unsigned>(all_points)});
  }
}

/// Runs the kernel over a box of the lines by any items by the points.
template <class Kernel>
void for_points(Device& device, const Box& box, const PointWork& work, const Kernel& kernel) {
#if VLASKEW_CPU_TUNING
  if (device.direct()) return device.threads().for_each(box, cpu::OnOneThread<Kernel>{kernel}, work.effort);
#endif
  launch_for_points(device, box, work, kernel);
}

}  // namespace vlaskew
