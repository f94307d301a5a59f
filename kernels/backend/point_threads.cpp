#include "kernels/backend/point_threads.hpp"

namespace vlaskew {

PointLayout lay_out(const Device& device, Index all_points, const PointWork& work) {
  // A thread's share of the work, in instructions: the most that it should have, and the least that is worth a sum
  // between threads.
  constexpr Index longest = 10000, shortest = 300;
  constexpr Index enough_threads = 1 << 17;
  // Four neighbouring doubles are the least that a GPU reads from memory without waste.
  const int most_parts = VLASKEW_GPU ? larger(1, device.team_size() / 4) : device.team_size();
  const Index total = work.pieces * work.cost;
  int parts = 1;
  while (2 * parts <= most_parts && parts < work.pieces &&
         (total > longest * parts ||
          (all_points * parts < enough_threads && work.typical * work.cost >= 2 * shortest * parts))) {
    parts *= 2;
  }
  const int lanes = smaller(device.team_size() / parts, larger(32, 128 / parts));
  const Index rounds =
      work.in_rounds ? smaller(divide_up(total, longest * parts), divide_up(work.pieces, parts)) : 1;
  return {lanes, parts, 0, larger(1, static_cast<int>(rounds))};
}

}  // namespace vlaskew
