// Waves that phase-mix away and come back. Streaming winds a ripple into filaments in velocity. Gyration unwinds
// them after each period, as does bouncing in a well, and a later pulse of a drive turns them into an echo. A run
// that absorbs the filaments on the way loses that, and so does a coarser one, so comparing the two shows no error.
// What a basis must hold therefore follows from the inputs.
#pragma once

#include <vector>

#include "model/model.hpp"
#include "vlaskew/diagnostics.hpp"

namespace vlaskew::input {

struct Revival {
  enum class Cause { gyration, echo, bounce };

  Cause cause;
  std::size_t species;
  double time;   ///< about when the wave is back
  double share;  ///< roughly how much of the wave's energy returns
  double thermal_speed;
  /// The filaments' wavenumber in velocity, at the middles of equal intervals.
  std::vector<Vector3> path;
  double interval;

  static constexpr int path_intervals = 64;
  /// The path of filaments that wind up steadily, and unwind as fast.
  static std::vector<Vector3> there_and_back(const Vector3& finest);

  /// What a basis loses of the revival along one axis, as a share of the wave's energy.
  [[nodiscard]] double loss(std::size_t axis, const Basis& basis, const std::optional<Collisions>& damping) const;
  /// The highest Hermite mode that the filaments reach along it.
  [[nodiscard]] double highest_mode(std::size_t axis, const Basis& basis) const;
};

/// The least thermal speed along any axis, or the like for any other distribution.
double thermal_speed_of(const Model& model, const Model::Species& species);

/// The longest period with which gyration brings this wave back within the run; 0 if it does not.
double gyration_recurrence(const Model& model, const Vector3& wave_vector);

/// Takes off what the physical collisions absorb, and keeps those of which more than `least_share` then returns.
std::vector<Revival> uncollided(std::vector<Revival> revivals, const Model& model, double least_share);
/// Those that the inputs show within the run, but for trapping (bounce_revivals.hpp), and that are not too faint.
std::vector<Revival> revivals_of(const Model& model, double least_share);

}  // namespace vlaskew::input
