// The uniform, steady plasma that a problem perturbs.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "model/model.hpp"
#include "theory/sampled_response.hpp"
#include "vlaskew/diagnostics.hpp"
#include "vlaskew/theory.hpp"

namespace vlaskew::theory {

/// A species that is a source of the self-consistent field, or collides with one.
struct Maxwellian {
  std::string key;
  /// The square of its plasma frequency. Under gravity it is negative: minus the square of its Jeans frequency.
  double strength = 0;
  double charge_over_mass = 0;
  double mass_density = 0;
  bool magnetised = true;
  Vector3 drift = {}, thermal_speed = {};
  double mass = 1, coupling_over_mass = 0;
  double dougherty = 0, bgk = 0;                              ///< the sums of its frequencies of each kind
  std::vector<std::pair<std::size_t, double>> partners = {};  ///< the others that it collides with, and how often

  /// Its cyclotron frequency in a field of this size, with the sign of its charge.
  [[nodiscard]] double gyration(double field) const { return magnetised ? charge_over_mass * field : 0; }
  /// The covariance of the velocity's components along two directions.
  [[nodiscard]] double covariance(const Vector3& one, const Vector3& other) const;
};

/// The electrons of the hybrid model.
struct Fluid {
  double density = 0;
  Vector3 current = {};  ///< of the ions, which theirs cancels
  double stiffness = 0;  ///< the derivative of their enthalpy with the density
  double squared_skin_depth = 0;
  double diffusivity = 0, hyper_diffusivity = 0;  ///< the resistivities, times c^2

  /// A wave's B, over what Faraday's law would make of the E that the ions feel.
  [[nodiscard]] Complex induction(Complex omega, double k) const {
    return 1.0 /
           (1 + squared_skin_depth * k * k + Complex(0, k * k * (diffusivity + hyper_diffusivity * k * k)) / omega);
  }
};

struct Background {
  std::vector<Maxwellian> maxwellians;
  std::vector<SampledResponse> others;  ///< the species with a `distribution`, for one velocity axis only
  Vector3 magnetic_field = {};          ///< the components that turn some species' velocities
  double light_speed = 0;               ///< 0 unless the field is electromagnetic
  int velocity_dimensions = 1;
  std::optional<Fluid> fluid = {};
  double screening = 0;  ///< of Boltzmann's electrons: one over the square of their Debye length
  bool collides = false;
};

/// Throws an `InputError` with the cause if the model is no small perturbation of such a plasma.
Background background_of(const Model& model, const PerturbedWave& wave);

}  // namespace vlaskew::theory
