// Running the members that one process takes from a queue.
#pragma once

#include <cstddef>
#include <functional>
#include <optional>
#include <string>

#include "app/scan/summary.hpp"

namespace vlaskew::scan {

/// What a worker needs from the rest of the scan.
struct Supervisor {
  /// Gives nothing once no member is left, or the scan is stopping.
  std::function<std::optional<std::size_t>()> next_member;
  /// Called between batches of steps.
  std::function<bool()> should_stop;
  std::function<void(std::size_t member, const Notice& warning)> warn;
  std::function<void(std::size_t member, MemberSummary summary)> finished;
};

struct Batching {
  Execution execution;
  std::size_t capacity = 1;
  /// Whether a member that `fills_a_gpu` runs alone, as `Shape::grid`.
  bool sets_large_apart = false;
};

/// Keeps up to `capacity` members in lockstep on this thread, until none is left.
void work(const ParameterGrid& grid, const Batching& batching, const Supervisor& supervisor);

/// The same with one member on each of `count` new threads. The supervisor is called on this thread only.
void work_on_threads(const ParameterGrid& grid, const Execution& execution, std::size_t count,
                     const Supervisor& supervisor);

}  // namespace vlaskew::scan
