// The mean over x of any f(x, v), as polynomials on intervals of v that follow its beams, edges and tails.
#pragma once

#include <array>
#include <string>
#include <vector>

#include "model/model.hpp"
#include "theory/lapack.hpp"

namespace vlaskew::theory {

/// A polynomial, by its values at the extrema of a Chebyshev polynomial.
struct ChebyshevPanel {
  static constexpr int degree = 16;
  double centre = 0, half_width = 0;
  std::array<double, degree + 1> values = {};

  [[nodiscard]] double node(double j) const;
  [[nodiscard]] double weight(int j) const;
  [[nodiscard]] double at(double v) const;
};

class VelocityProfile {
 public:
  /// `mode` is that of the perturbation. Throws an `InputError` for `key` if f is too rough or too wide.
  VelocityProfile(const Function& f, const Axis& axis, int mode, const std::string& key);

  /// In ascending order.
  [[nodiscard]] const std::vector<ChebyshevPanel>& panels() const { return panels_; }
  [[nodiscard]] double density() const { return density_; }
  [[nodiscard]] double mean_velocity() const { return flow_ / density_; }
  // These two come from the quartiles, since a distribution with heavy tails may have no variance.
  [[nodiscard]] double centre() const { return (quartiles_[0] + quartiles_[1]) / 2; }
  [[nodiscard]] double width() const { return quartiles_[1] - quartiles_[0]; }
  /// The largest share of the particles at any x that neither the mean nor the perturbed mode accounts for.
  [[nodiscard]] double unevenness() const { return unevenness_; }

  /// The integral of f / (v - z)^2, above the real axis.
  [[nodiscard]] Complex transform(Complex z) const;

 private:
  std::vector<ChebyshevPanel> panels_;
  double density_ = 0, flow_ = 0, unevenness_ = 0;
  std::array<double, 2> quartiles_ = {};
};

}  // namespace vlaskew::theory
