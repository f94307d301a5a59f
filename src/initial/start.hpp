// The initial state of a run, on one rank or on several. Only the coefficients are split between ranks. Every rank
// computes the quantities that have only a few numbers at each point for the whole grid, so that all ranks make the
// same choices and throw the same errors.
#pragma once

#include "model/model.hpp"
#include "ranks/partition.hpp"
#include "vlaskew/simulation.hpp"

namespace vlaskew {

/// As the public function of the same name.
InitialState initial_state(const Model& model, const SetupProgress& progress = {});
/// This rank's part of that state. A state in the model must be this rank's part already, unless it is
/// to be resampled.
InitialState initial_state(const Model& model, const SetupProgress& progress, const Partition& partition,
                           int threads);

}  // namespace vlaskew
