// One pass of the run loop, for one run or for many that step together.
#pragma once

#include <cstdint>
#include <vector>

#include "app/recording/recorded_run.hpp"

namespace vlaskew {

/// Takes steps in batches: long enough to keep a GPU busy, and short enough that a request to stop is soon seen.
class BatchStepper {
 public:
  /// A scan's members always take the shared launches of `advance_together`, even when only one is left. Those may
  /// round differently, and a member's result must not depend on which others run beside it.
  explicit BatchStepper(bool is_scan = false) : is_scan_(is_scan) {}

  /// Advances runs that are all `running` by one batch, and has each record it.
  void advance(const std::vector<RecordedRun*>& runs);

 private:
  bool is_scan_;
  std::int64_t batch_steps_ = 1;
};

}  // namespace vlaskew
