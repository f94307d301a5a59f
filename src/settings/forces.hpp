// Which forces act on a species, and how fast they are, as far as the inputs show. These hold under every field
// model.
#pragma once

#include <cstddef>

#include "model/model.hpp"

namespace vlaskew {

/// Whether there is a magnetic field, external or Maxwell's.
bool has_magnetic_field(const Model& model);

/// Whether a force along this velocity axis may act on the species even if nothing varies along the axis in space.
/// That is any force but the gradient of the self-consistent potential.
bool feels_force_in_uniform_plasma(const Model& model, const Model::Species& species, std::size_t axis);
/// Whether any force along this velocity axis may act on it.
bool feels_force(const Model& model, const Model::Species& species, std::size_t axis);

/// From the species' `density` keys: the plasma frequency, the Jeans frequency under gravity, or 0 without a field.
double collective_frequency(const Model& model);

/// The share of its square that Boltzmann's electrons leave to a wave; 1 without them.
double unscreened_share(const Model& model, double wavenumber);
/// The highest cyclotron frequency of any species in the external magnetic field at the start.
double largest_gyrofrequency(const Model& model);

/// The largest size of the whole magnetic field at the start.
double largest_magnetic_field(const Model& model);

}  // namespace vlaskew
