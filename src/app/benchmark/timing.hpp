// Timing, for `vlaskew benchmark` and for perf/. Things that are compared are timed in turn, several times over, so
// that a machine which is slow for a while slows them all alike.
#pragma once

#include <functional>
#include <vector>

#include "model/model.hpp"
#include "vlaskew/simulation.hpp"

namespace vlaskew::timing {

/// Does some work `count` times, waits for it, and returns the seconds that it took, without any set-up.
using TimedWork = std::function<double(long count)>;

double seconds_of(const std::function<void()>& work);

/// Times the calls of `work`, and the wait for the device after the last.
TimedWork repeated(std::function<void()> work);
/// y = a x over the state of this model, with the threads that it would get.
TimedWork sweep(const Model& model, const Execution& execution = {});

/// The seconds that each takes to work once: the best of `rounds` measurements of at least 20 ms.
std::vector<double> best_times(const std::vector<TimedWork>& works, int rounds = 7);

}  // namespace vlaskew::timing
