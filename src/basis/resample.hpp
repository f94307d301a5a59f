// Maps and Hermite series on other grids, and in other bases.
#pragma once

#include <vector>

#include "model/model.hpp"

namespace vlaskew {

/// What becomes of the waves that a coarser grid cannot hold.
enum class ShortWaves {
  sampled,  ///< the result has the interpolant's values at its points
  dropped,
};

/// The trigonometric interpolant of maps on one periodic grid, on another. Each has x running fastest.
std::vector<double> on_other_grid(std::vector<double> maps, const std::vector<Axis>& from,
                                  const std::vector<Axis>& to, ShortWaves short_waves);

/// A whole state, on the model's grid and in its bases. A shift or scale that is not set stays as it is. Under SW
/// the moments up to the second along each axis are kept, and under the square root the density.
Snapshot resampled(const Snapshot& state, const Model& model);

}  // namespace vlaskew
