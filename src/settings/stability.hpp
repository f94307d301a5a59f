// How fast the discrete system can oscillate.
#pragma once

#include "model/model.hpp"
#include "ranks/partition.hpp"

namespace vlaskew {

/// The largest frequency of streaming: the fastest node of any species, at the largest wavenumber.
double streaming_frequency(const Model& model, const Snapshot& state);

/// The longest stable step. It is infinite for an integrator that keeps the norm.
double stability_limit(const Model& model, const Snapshot& start);

/// As the public function of the same name. The second is for a state of which each rank has a part.
void require_stable_step(const Model& model, const Snapshot& start);
void require_stable_step(const Model& model, const Snapshot& start, const Partition& partition);

}  // namespace vlaskew
