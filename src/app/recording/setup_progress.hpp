// Reports the progress of a simulation's set-up to the caller's callbacks, and stops it if they ask.
#pragma once

#include "ranks/collective.hpp"
#include "support/stopwatch.hpp"
#include "vlaskew/run.hpp"

namespace vlaskew {

/// The least time between two calls of the callbacks. Calling more often would slow a run of short steps, above all
/// when a callback must wait for Python.
inline constexpr double callback_seconds = 0.02;

/// Thrown through the constructor of a `Simulation`.
struct SetupStopped {};

/// It does nothing for the first `patience_seconds`. So a short set-up always finishes, and a small run that is
/// stopped again and again still advances each time.
inline SetupProgress setup_progress_from(const Callbacks& callbacks, double patience_seconds = 1) {
  return [callbacks, elapsed = Stopwatch(), next = patience_seconds](const std::string& task,
                                                                     double fraction) mutable {
    if (elapsed.seconds() < next) return;
    next = elapsed.seconds() + callback_seconds;
    if (callbacks.progress) callbacks.progress({fraction, 0, task});
    if (callbacks.should_stop && callbacks.should_stop()) throw SetupStopped();
  };
}

/// On several ranks the set-up cannot be stopped, since they would not all leave it at the same place. They stop
/// after their first step instead.
inline SetupProgress setup_progress_for(const RunOptions& options) {
  Callbacks callbacks = options.callbacks;
  if (if_several(options.execution.ranks) != nullptr) callbacks.should_stop = {};
  return setup_progress_from(callbacks);
}

}  // namespace vlaskew
