// The fields that a problem gives as functions, in one list, for code that treats them all alike.
#pragma once

#include <string>
#include <vector>

#include "model/model.hpp"

namespace vlaskew::input {

struct GivenField {
  std::string key;
  VectorFunction components;
  char symbol;  ///< E, B or J; or a, for a species' acceleration
  bool is_initial;
  bool needs_maxwell;
};

/// The external and initial fields, and then the species' accelerations. Those with no component are left out.
std::vector<GivenField> given_fields(const Model& model);

/// A density that is given as a function may fall this far below zero, by rounding.
inline constexpr double least_density = -1e-14;

/// A function of time by which a wall or a source drives the plasma.
struct Drive {
  std::string key;
  Function function;
  std::vector<Axis> grid;  ///< on which it is evaluated
  bool is_density;         ///< or a rate of one, so that it must not be negative
  bool is_light = false;
};

/// The walls' potentials, lasers and emitted densities, and the sources' rates, where they are functions.
std::vector<Drive> drives_of(const Model& model);

}  // namespace vlaskew::input
