// The linear response of a bi-Maxwellian in a magnetic field, to a wave at any angle.
#pragma once

#include <array>
#include <vector>

#include "theory/background.hpp"
#include "theory/roots.hpp"

namespace vlaskew::theory {

/// Three orthonormal axes, of which the first lies along k.
using Frame = std::array<Vector3, 3>;

/// epsilon - (c k / omega)^2 (1 - k k / k^2) in a `Frame`, with the last two rows and columns multiplied by omega.
using Tensor = std::array<std::array<Complex, 3>, 3>;

/// I_n(lambda) exp(-lambda) from n = 0 until it is negligible, where lambda is the square of k times the Larmor
/// radius. Throws an `InputError` for the species if that takes too many.
std::vector<double> harmonic_weights(const Maxwellian& species, double lambda);

class GyratingResponse {
 public:
  GyratingResponse(const Maxwellian& species, const Vector3& magnetic_field, double k, const Frame& frame);

  void add(Complex omega, Tensor& tensor) const;
  /// Landau's, and those of the cyclotron harmonics that a wave can feel.
  void add_resonances(std::vector<Resonance>& resonances) const;

 private:
  /// The means of xi^j / (k_z v_z - detuning) for j up to 3, where v_z = thermal_speed xi.
  [[nodiscard]] std::array<Complex, 4> resonant_means(Complex detuning) const;

  double strength_, k_;
  double doppler_;               ///< k times the drift
  double gyration_;              ///< about z
  double along_, across_;        ///< the thermal speeds
  double width_;                 ///< of a resonance
  double larmor_;                ///< k_x times the Larmor radius, with the sign of the gyration
  std::vector<double> weights_;  ///< of the harmonics
  Vector3 drift_ = {};           ///< in the frame
  Frame axes_ = {};              ///< the frame's, by their components along x, y and z
};

}  // namespace vlaskew::theory
