// The uniform, steady plasma that a problem perturbs.
#pragma once

#include <string>
#include <vector>

#include "model/model.hpp"
#include "theory/sampled_response.hpp"
#include "vlaskew/diagnostics.hpp"
#include "vlaskew/theory.hpp"

namespace vlaskew::theory {

struct Maxwellian {
  std::string key;
  double strength = 0;  ///< the square of its plasma frequency
  double charge_over_mass = 0;
  Vector3 drift = {}, thermal_speed = {};

  /// Of the velocity's components along two directions.
  [[nodiscard]] double covariance(const Vector3& one, const Vector3& other) const;
};

struct Background {
  std::vector<Maxwellian> maxwellians;
  std::vector<SampledResponse> others;  ///< with one velocity axis only
  Vector3 magnetic_field = {};          ///< the part that acts
  double light_speed = 0;               ///< 0 under Poisson's equation
  int velocity_dimensions = 1;
};

/// Throws an `InputError` if the problem has none.
Background background_of(const Model& model, const PerturbedWave& wave);

}  // namespace vlaskew::theory
