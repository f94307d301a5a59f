// Functions of position on a problem's grid, as a mean and waves about it.
#pragma once

#include <array>
#include <vector>

#include "model/model.hpp"

namespace vlaskew::theory {

using Mode = std::array<int, 3>;
using Map = std::vector<double>;

/// Zeros for a function that is not set.
Map map_of(const Function& function, const std::vector<Axis>& axes, double time = 0);

double mean_of(const Map& map);
/// The largest departure from the mean.
double ripple_of(const Map& map);

/// The Fourier mode with the most power, other than the mean. All zeros if the map is uniform to round-off.
Mode strongest_mode(const std::vector<Axis>& axes, const Map& map);

/// The power of each Fourier mode whose numbers are at most `highest` in size, with x running fastest. Each number
/// runs from -highest to highest.
std::vector<double> low_mode_powers(const std::vector<Axis>& axes, const Mode& highest, const double* map);

/// Times over the whole run, spaced so that no period hides between them.
std::vector<double> sample_times(const Model& model);

}  // namespace vlaskew::theory
