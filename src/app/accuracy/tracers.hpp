// Tracer particles, which show the velocities that each species' basis must reach. They start at the edge of the
// species in velocity, and move in the fields of a trial run. The Hermite series cannot show this itself, because
// what has left the basis is no longer in it.
#pragma once

#include <vector>

#include "model/model.hpp"
#include "settings/open_settings.hpp"
#include "vlaskew/axes.hpp"
#include "vlaskew/diagnostics.hpp"

namespace vlaskew::accuracy {

/// The initial range of velocities, by species and velocity axis.
using InitialRanges = std::vector<std::vector<input::VelocityRange>>;

class Tracers {
 public:
  /// The model must outlive them.
  Tracers(const Model& model, const InitialRanges& initial_ranges);

  /// Advances them with the self-consistent fields at `time`. Call it at the start, and after each step.
  void push(FieldMaps fields, double time);

  /// What `traced_range` reads.
  [[nodiscard]] std::vector<double> ranges() const;

  /// All that changes, so that it can be saved: the time, three coordinates and three velocities for each tracer,
  /// and the ranges.
  std::vector<double> state;

 private:
  /// Gives the tracer with this index its start. `turn` is 0 the first time, and afterwards varies the place.
  void place(double* tracer, std::size_t species, std::size_t index, std::size_t turn) const;
  void meet_walls(double* tracer, std::size_t species, std::size_t index) const;
  /// Adds the function's values on the grid to `maps`, which is [component][point] and grows as needed.
  void add_values(const VectorFunction& function, double time, std::vector<double>& maps) const;

  const Model& model_;
  GridPlaces grid_;
  InitialRanges initial_ranges_;
  std::size_t velocity_axes_, tracers_per_species_;
  std::vector<bool> moves_;               ///< for each species
  std::vector<std::vector<int>> inlets_;  ///< the walls through which each enters
};

/// What the tracers of one species have done along one velocity axis so far.
struct TracedRange {
  double low, high;
  double half_spread;   ///< half of the largest difference between them at any one time
  double acceleration;  ///< the largest of their middle
};
TracedRange traced_range(const std::vector<double>& ranges, std::size_t velocity_axes, std::size_t species,
                         std::size_t axis);

}  // namespace vlaskew::accuracy
