// How fast the discrete system can oscillate.
#pragma once

#include <string>
#include <vector>

#include "model/model.hpp"
#include "ranks/partition.hpp"

namespace vlaskew {

/// The largest frequency of streaming: the fastest node of any species, at the largest wavenumber.
double streaming_frequency(const Model& model, const Snapshot& state);

/// All that the stability limit depends on in a state, over the whole grid.
struct StateOutline {
  double time = 0;
  std::vector<std::vector<Basis>> bases;       ///< by species and axis
  std::vector<std::vector<double>> densities;  ///< by species
  std::vector<double> fields;                  ///< as in `Snapshot`
  double sheath_field = 0;                     ///< to allow for across the walls, beside the field at the start
};
/// All ranks call it, each with its part of the state.
StateOutline outline_of(const Snapshot& state, const Partition& partition);

/// The longest stable step. It is infinite for an integrator that keeps the norm.
double stability_limit(const Model& model, const StateOutline& start);

/// The motion that sets an explicit integrator's limit, such as "the gyration of electrons". It is judged from the
/// inputs alone.
std::string fastest_motion(const Model& model);

/// As the public function of the same name. The second is for a state of which each rank has a part.
void require_stable_step(const Model& model, const Snapshot& start);
void require_stable_step(const Model& model, const Snapshot& start, const Partition& partition);

}  // namespace vlaskew
