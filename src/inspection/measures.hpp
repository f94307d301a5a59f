// Quantities on the grid, on the host, for judging a state before a run starts from it.
#pragma once

#include <string>
#include <vector>

#include "expression/formula.hpp"
#include "model/model.hpp"

namespace vlaskew::input {

/// The integral of xi^power f over all velocities, at each point, where xi = (v - shift) / scale along `axis`. The
/// power is at most 2.
std::vector<double> local_moment(const Expansion& series, Formulation formulation, std::size_t axis = 0,
                                 int power = 0);

/// The grid's own derivative along an axis. It is zero where the stencil reaches past a wall.
std::vector<double> grid_derivative(const std::vector<double>& values, const Model::Space& space, int axis);

/// The function's values; zeros if it is not set.
std::vector<double> values_at(const Function& function, const Places& places);

Place place_of(const Places& places, std::size_t index);
/// Such as "x = 1, y = 2".
std::string describe(const Place& place, std::size_t space_axes, std::size_t velocity_axes = 0);

/// The TOML value of a key that has one number for each axis, such as "0.5" or "[16, 8]".
std::string toml_for_axes(const std::vector<double>& values, int digits);

double mean_of(const std::vector<double>& values);
/// The largest absolute value.
double largest_size(const std::vector<double>& values);

/// One coordinate of a point of a sequence that fills the unit cube evenly, and avoids its planes of symmetry.
double quasirandom(std::size_t index, std::size_t axis);
/// The same, stretched over the box.
inline double scattered_position(const std::vector<Axis>& box, std::size_t index, std::size_t axis) {
  return box[axis].origin + quasirandom(index, axis) * box[axis].length;
}

}  // namespace vlaskew::input
