// The run loop's body, for one run or for many in lockstep.
#pragma once

#include <cstdint>
#include <vector>

#include "run/recorded_run.hpp"

namespace vlaskew {

/// Takes steps in batches: long enough to keep a GPU busy, and short enough that a request to stop is soon seen.
class Pacer {
 public:
  /// Advances runs that are all `running` by one batch, and has each record it.
  void advance(const std::vector<RecordedRun*>& runs);

 private:
  std::int64_t batch_ = 1;
};

}  // namespace vlaskew
