// The densities, lengths, fields and frequencies that walls and sources will bring about, as far as the inputs
// show.
#pragma once

#include <cmath>

#include "model/model.hpp"

namespace vlaskew::input {

/// The largest difference between the given potentials of the walls, at any time of the run.
double wall_voltage(const Model& model);

/// About the highest density that the species' emitters and its source lead to.
double fed_density(const Model& model, const Model::Species& species);
/// The most that its keys give it at the start. For a `distribution` that is taken to be 1.
double largest_density(const Model& model, const Model::Species& species);

struct Sheath {
  double thickness = HUGE_VAL;  ///< the Debye length at the walls; infinite if they draw no charge
  double field = 0;
};

Sheath sheath_of(const Model& model);

/// The highest frequency at which a wall or a source drives the plasma. With `lasers_only`, it is that of the
/// light.
double drive_frequency(const Model& model, bool lasers_only = false);

}  // namespace vlaskew::input
