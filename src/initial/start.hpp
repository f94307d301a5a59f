// The start of a run on one of several ranks. Only coefficients are split: what has a few numbers at each point is
// found whole by every rank, so that all make the same choices, and meet the same errors.
#pragma once

#include "model/model.hpp"
#include "ranks/partition.hpp"
#include "vlaskew/simulation.hpp"

namespace vlaskew {

/// As the public function of the same name.
InitialState initial_state(const Model& model, const SetupProgress& progress = {});
/// This rank's part of that state. A state in the model must be this rank's part already.
InitialState initial_state(const Model& model, const SetupProgress& progress, const Partition& partition,
                           int threads);

/// `require_memory`, for the parts of all ranks. Also throws if they cannot share the problem.
void require_memory_on(Ranks* ranks, const Problem& problem);

}  // namespace vlaskew
