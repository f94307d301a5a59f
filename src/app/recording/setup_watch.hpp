// Following a simulation's set-up, and stopping it.
#pragma once

#include "support/stopwatch.hpp"
#include "vlaskew/run.hpp"

namespace vlaskew {

/// Asking more often would slow a run of short steps, above all when a callback must wait for Python.
inline constexpr double callback_seconds = 0.02;

/// Thrown through the constructor of a `Simulation`.
struct SetupStopped {};

/// A short set-up is left alone, so that every attempt at a small run gains ground, however soon it is stopped.
inline SetupProgress watch_setup(const Callbacks& callbacks, double patience_seconds = 1) {
  return [callbacks, elapsed = Stopwatch(), next = patience_seconds](const std::string& task,
                                                                     double fraction) mutable {
    if (elapsed.seconds() < next) return;
    next = elapsed.seconds() + callback_seconds;
    if (callbacks.progress) callbacks.progress({fraction, 0, task});
    if (callbacks.should_stop && callbacks.should_stop()) throw SetupStopped();
  };
}

}  // namespace vlaskew
