// The start of a run on one of several ranks. Only coefficients are split: what has a few numbers at each point is
// found whole by every rank, so that all make the same choices, and meet the same errors.
#pragma once

#include "ranks/partition.hpp"
#include "vlaskew/simulation.hpp"

namespace vlaskew {

/// As the functions of the same names in simulation.hpp. A state in the problem must be this rank's part already.
InitialState initial_state(const Problem& problem, const SetupProgress& progress, const Partition& partition,
                           int threads);
void require_stable_step(const Problem& problem, const Snapshot& start, const Partition& partition);

/// `require_memory`, for the parts of all ranks. Also throws if they cannot share the problem.
void require_memory_on(Ranks* ranks, const Problem& problem);

}  // namespace vlaskew
