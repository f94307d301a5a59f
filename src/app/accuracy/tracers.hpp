// Test particles that start at the edge of each species, and so show which velocities its basis must reach.
// The series cannot: what has left the basis is no longer in it.
#pragma once

#include <vector>

#include "settings/open_settings.hpp"
#include "vlaskew/axes.hpp"
#include "vlaskew/diagnostics.hpp"

namespace vlaskew::accuracy {

/// By species and axis.
using Populations = std::vector<std::vector<input::VelocityRange>>;

struct Window {
  double low, high;
};

class Tracers {
 public:
  /// The problem must outlive them.
  Tracers(const Problem& problem, const Populations& populations);

  /// Takes each field in turn, from that of the start on.
  void push(FieldMaps fields, double time);

  /// All that changes, so that it can be saved: the time, each particle's place and velocity, and the ranges.
  std::vector<double> state;
  /// The least and the largest velocity so far, for each species and axis.
  [[nodiscard]] std::vector<double> ranges() const;

 private:
  void add_external(const VectorFunction& field, double time, std::vector<double>& maps) const;

  const Problem& problem_;
  std::vector<Axis> box_;
  GridPlaces grid_;
  std::size_t axes_, each_;
};

}  // namespace vlaskew::accuracy
