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

}  // namespace vlaskew::input
