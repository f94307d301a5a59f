// The susceptibility of any distribution of one velocity. It is the integral of f / (v - omega / k)^2 times
// -(q^2 / m) / k^2, where gravity has -m in place of q^2 / m. Damped waves need it below the real axis, where f is
// not known. So it is computed above the axis, and continued by a rational fit. A second fit, through other
// samples, tells how far down the first can be trusted.
#pragma once

#include <array>
#include <vector>

#include "theory/rational.hpp"
#include "theory/velocity_profile.hpp"

namespace vlaskew::theory {

class SampledResponse {
 public:
  SampledResponse(const VelocityProfile& profile, double strength_per_density, double wavenumber);

  Complex operator()(Complex omega) const { return fits_[0](omega); }
  [[nodiscard]] double error(Complex omega) const { return std::abs(fits_[0](omega) - fits_[1](omega)); }

  double strength;       ///< the square of its plasma frequency; negative under gravity
  double centre, width;  ///< of its resonant frequencies
  /// Frequencies near each of its beams and edges.
  std::vector<Complex> features;

 private:
  std::array<Rational, 2> fits_;
};

}  // namespace vlaskew::theory
