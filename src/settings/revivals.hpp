// Waves that phase-mix away and come back. Streaming winds a ripple into filaments in velocity. Gyration unwinds
// them after each period, and a later pulse of a drive turns them into an echo. A run that absorbs the filaments
// on the way loses that, and so does a coarser one, so comparing the two shows no error. What a basis must hold
// therefore follows from the inputs.
#pragma once

#include <vector>

#include "model/model.hpp"
#include "vlaskew/diagnostics.hpp"

namespace vlaskew::input {

struct Revival {
  enum class Cause { gyration, echo };

  Cause cause;
  std::size_t species;
  double time;   ///< about when the wave is back
  double share;  ///< roughly how much of the wave's energy returns
  double thermal_speed;
  /// The filaments' wavenumber in velocity, at the middles of equal intervals.
  std::vector<Vector3> path;
  double interval;

  /// What a basis loses of the revival along one axis, as a share of the wave's energy.
  [[nodiscard]] double loss(std::size_t axis, const Basis& basis, const std::optional<Collisions>& damping) const;
  /// The highest Hermite mode that the filaments reach along it.
  [[nodiscard]] double highest_mode(std::size_t axis, const Basis& basis) const;
};

/// Those within the run of which more than `least_share` returns.
std::vector<Revival> revivals_of(const Model& model, double least_share);

}  // namespace vlaskew::input
