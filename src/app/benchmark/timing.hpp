// Timing, for `vlaskew benchmark` and for perf/. Things that are compared take turns, so that a machine's slow
// spells hit them alike.
#pragma once

#include <functional>
#include <vector>

#include "vlaskew/simulation.hpp"

namespace vlaskew::timing {

/// Does the work `count` times, waits for it, and returns the seconds that count.
using Contender = std::function<double(long count)>;

double seconds_of(const std::function<void()>& work);

/// Times all of `work`, and the device's finishing it.
Contender repeated(std::function<void()> work);
/// y = a x over the state of this problem, with the threads that it would get.
Contender sweep(const Problem& problem, const Execution& execution = {});

/// The seconds that each takes to work once: the best of `rounds` turns of at least 20 ms. A turn of few
/// repeats follows an untimed one.
std::vector<double> race(const std::vector<Contender>& contenders, int rounds = 7);

}  // namespace vlaskew::timing
