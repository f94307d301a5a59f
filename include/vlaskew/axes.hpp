// Problems and states axis by axis, in the order x, y, z, for code that treats all axes alike.
#pragma once

#include <cstddef>
#include <vector>

#include "vlaskew/problem.hpp"

namespace vlaskew {

int space_dimensions(const Problem& problem);
/// Those of the first species.
int velocity_dimensions(const Problem& problem);
/// Whether it is 1D1V with a field that is no part of the state, as under Poisson's equation.
bool is_classic(const Problem& problem);

std::vector<Axis> axes_of(const Space& space);
std::vector<Axis> axes_of(const Snapshot& snapshot);
std::vector<VelocityAxis> axes_of(const Species& species);
std::vector<Basis> axes_of(const Expansion& series);

/// Each needs at least one axis.
void set_axes(Space& space, const std::vector<Axis>& axes);
void set_axes(Snapshot& snapshot, const std::vector<Axis>& axes);
void set_axes(Species& species, const std::vector<VelocityAxis>& axes);
void set_axes(Expansion& series, const std::vector<Basis>& axes);

// Products over the axes.
std::size_t point_count(const std::vector<Axis>& axes);
std::size_t mode_count(const Species& species);
std::size_t mode_count(const Expansion& series);
/// The points at which a state has values: all, or those of its `part`.
std::size_t points_held(const Snapshot& state);

/// The first perturbation, and then the others.
std::vector<Perturbation> perturbations_of(const Species& species);
/// All three components of the external electric field.
VectorFunction external_electric(const Problem& problem);
bool is_set(const VectorFunction& function);

/// The coordinates of all points of a grid, with x running fastest.
class GridPlaces {
 public:
  explicit GridPlaces(const std::vector<Axis>& axes);
  /// Valid for as long as this lives.
  [[nodiscard]] Places at(double time = 0) const;

 private:
  std::vector<std::vector<double>> coordinates_;
};

}  // namespace vlaskew
