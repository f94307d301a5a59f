// The steps on which a run's output falls.
#pragma once

#include <cstdint>

#include "model/model.hpp"
#include "vlaskew/configuration.hpp"

namespace vlaskew {

/// Which kinds of output fall on a step. A row holds the totals, such as the energies.
struct Due {
  bool row = false, maps = false, snapshot = false;
};

struct Schedule {
  Schedule(const Model& model, const OutputSettings& output);
  explicit Schedule(const Configuration& configuration);

  [[nodiscard]] Due at(std::int64_t step) const {
    return {step % row_steps == 0, step % map_steps == 0, step % snapshot_steps == 0};
  }
  /// The end of the run has every kind of output. This gives those that its last step does not have anyway.
  [[nodiscard]] Due at_end() const;
  /// The number of steps from `step` to the next on which anything is due.
  [[nodiscard]] std::int64_t free_steps(std::int64_t step) const;

  Timeline timeline;
  bool maps_are_apart;  ///< whether maps have their own time axis, `field_time`; if not, each row has its maps
  std::int64_t row_steps, map_steps, snapshot_steps;
};

/// Gives the intervals that are zero, as in a `Configuration` that was filled in by code, the values that they
/// stand for. The reader would refuse to resume a file that stores a zero.
void fill_in_intervals(Configuration& configuration);

}  // namespace vlaskew
