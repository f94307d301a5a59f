// The steps on which a run's output falls.
#pragma once

#include <cstdint>

#include "vlaskew/configuration.hpp"

namespace vlaskew {

/// Which kinds of output are meant.
struct Due {
  bool row = false, maps = false, snapshot = false;
};

struct Schedule {
  explicit Schedule(const Configuration& configuration);

  [[nodiscard]] Due at(std::int64_t step) const {
    return {step % row_steps == 0, step % map_steps == 0, step % snapshot_steps == 0};
  }
  /// What the end of the run needs beyond that.
  [[nodiscard]] Due at_end() const;
  /// From `step` to the next on which anything is due.
  [[nodiscard]] std::int64_t free_steps(std::int64_t step) const;

  Timeline timeline;
  bool maps_are_apart;  ///< along `field_time`; otherwise each row has its own
  std::int64_t row_steps, map_steps, snapshot_steps;
};

/// Gives the intervals that are zero, as in a `Configuration` that was filled in by code, the values that they
/// stand for. The reader would refuse to resume a file that stores a zero.
void fill_in_intervals(Configuration& configuration);

}  // namespace vlaskew
