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

/// In a magnetic field at any angle, under either model: the polarisation given, and those that couple to it.
Dispersion oblique_waves(const Background& background, const PerturbedWave& wave);

/// Electrostatic waves across the magnetic field. Gives nothing unless all species gyrate and repel
/// themselves, which keeps every root real.
std::optional<std::vector<Root>> bernstein_waves(const Background& background, const Vector3& wave_vector);
/// Those at any angle to a magnetic field in the hybrid model.
Dispersion hybrid_waves(const Background& background, const PerturbedWave& wave);

/// A relation without its function: the resonances, and how far from them to search for roots.
Dispersion search_region(const Background& background, const Vector3& wave_vector, double light_speed);
void seed_slow_waves(Dispersion& dispersion);

}  // namespace vlaskew::theory
