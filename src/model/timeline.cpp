#include <algorithm>
#include <cmath>

#include "model/model.hpp"

namespace vlaskew {

Timeline timeline(const Model& model) {
  Timeline result;
  result.start = model.start_time();
  const double steps = (model.time.end - result.start) / model.time.step;
  const double nearest = std::round(steps);
  // A count that is whole but for round-off counts as whole: 0.3 / 0.1 is not 3 in binary.
  const bool whole = std::abs(steps - nearest) <= std::max(nearest > 0 ? 1e-9 : 0.0, 1e-14 * nearest);
  result.whole_steps = static_cast<std::int64_t>(whole ? nearest : std::floor(steps));
  if (!whole) {
    result.last_step = model.time.end - (result.start + static_cast<double>(result.whole_steps) * model.time.step);
  }
  return result;
}

Timeline timeline(const Problem& problem) { return timeline(model_of(problem)); }

}  // namespace vlaskew
