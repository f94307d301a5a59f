#include <algorithm>
#include <cmath>

#include "vlaskew/problem.hpp"

namespace vlaskew {

Timeline timeline(const Problem& problem) {
  Timeline result;
  result.start = problem.initial ? problem.initial->time : 0.0;
  const double steps = (problem.time.end - result.start) / problem.time.step;
  const double nearest = std::round(steps);
  // 0.3 / 0.1 is not 3 in binary.
  const bool whole = std::abs(steps - nearest) <= std::max(nearest > 0 ? 1e-9 : 0.0, 1e-14 * nearest);
  result.whole_steps = static_cast<std::int64_t>(whole ? nearest : std::floor(steps));
  if (!whole) {
    result.last_step =
        problem.time.end - (result.start + static_cast<double>(result.whole_steps) * problem.time.step);
  }
  return result;
}

}  // namespace vlaskew
