// The response of a uniform plasma to the three polarisations of one wave vector.
#pragma once

#include <functional>

#include "theory/background.hpp"
#include "theory/gyrating_response.hpp"

namespace vlaskew::theory {

Resonance resonance_of(const Maxwellian& species, const Vector3& wave_vector);

/// It is the dielectric tensor in a frame whose first axis is along the wave vector, with the other two rows and
/// columns each multiplied by omega. The second axis is a transverse wave's polarisation.
class WaveTensor {
 public:
  WaveTensor(const Background& background, const PerturbedWave& wave);

  /// With the vacuum's part, and without it.
  Tensor operator()(Complex omega) const;
  [[nodiscard]] Tensor of_species(Complex omega, Tensor start = {}) const;

  [[nodiscard]] const Frame& frame() const { return frame_; }
  [[nodiscard]] std::vector<Resonance> resonances() const;

 private:
  double k_, light_speed_;
  Frame frame_ = {};
  std::vector<Maxwellian> straight_;
  std::vector<GyratingResponse> gyrating_;
};

using Polarisations = std::array<bool, 3>;

/// The perturbed one, and those that a tensor couples it to.
Polarisations excited_polarisations(const std::function<Tensor(Complex)>& tensor, const PerturbedWave& wave,
                                    const std::vector<Resonance>& resonances);
/// Of the chosen rows and columns.
Complex determinant(Tensor t, const Polarisations& chosen);

}  // namespace vlaskew::theory
