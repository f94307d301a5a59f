// The kinetic dispersion relations of a uniform plasma (docs/verification.md).
#pragma once

#include "theory/background.hpp"
#include "theory/roots.hpp"

namespace vlaskew::theory {

/// Electrostatic waves, or Jeans's under gravity, without a magnetic field or along it.
Dispersion longitudinal_waves(const Background& background, const Vector3& wave_vector);

/// Without a magnetic field, under Maxwell's equations: the polarisation given, and those that couple to it.
Dispersion electromagnetic_waves(const Background& background, const PerturbedWave& wave);

/// Transverse waves along the magnetic field, whose field turns one way (1) or the other (-1).
Dispersion circular_waves(const Background& background, const Vector3& wave_vector, int sense);

/// Electrostatic waves across the magnetic field. Throws an `InputError` unless all species are magnetised, and
/// repel themselves.
std::vector<Root> bernstein_waves(const Background& background, const Vector3& wave_vector);

}  // namespace vlaskew::theory
