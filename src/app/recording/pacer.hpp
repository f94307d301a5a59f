// The run loop's body, for one run or for many in lockstep.
#pragma once

#include <cstdint>
#include <vector>

#include "app/recording/recorded_run.hpp"

namespace vlaskew {

/// Takes steps in batches: long enough to keep a GPU busy, and short enough that a request to stop is soon seen.
class Pacer {
 public:
  /// Members of a scan stay in a batch even when they are alone in it. A batch's kernels may round differently, and
  /// a member's result must not depend on its company.
  explicit Pacer(bool is_scan = false) : is_scan_(is_scan) {}

  /// Advances runs that are all `running` by one batch, and has each record it.
  void advance(const std::vector<RecordedRun*>& runs);

 private:
  bool is_scan_;
  std::int64_t batch_ = 1;
};

}  // namespace vlaskew
