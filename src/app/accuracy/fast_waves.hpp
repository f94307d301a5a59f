// What long steps leave out. Two runs that both pass over a wave agree about it, so the search also runs the start
// of the problem with ever shorter steps. Each such run shows the waves that the one before it has damped.
#pragma once

#include <string>
#include <vector>

#include "app/accuracy/run_cache.hpp"

namespace vlaskew::accuracy {

/// The largest change that the fast waves make at the start. They are taken to last for ever. That of an energy of
/// the field is the change of its square root, since a fast wave later beats with a slow one that may have grown.
struct FastWaves {
  double in_field_energy = 0;
  double in_wave = 0;                 ///< in `TrialHistory::wave`
  std::vector<double> in_quantities;  ///< in each of the `SampledQuantities`
};

/// Gives nothing if one of its runs fails.
std::optional<FastWaves> measure_fast_waves(const Model& model, const Feasibility& feasibility, RunCache& runs,
                                            const std::string& label);

}  // namespace vlaskew::accuracy
