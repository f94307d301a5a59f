// The fields that a problem gives as functions.
#pragma once

#include <string>
#include <vector>

#include "ranks/partition.hpp"
#include "vlaskew/problem.hpp"

namespace vlaskew::input {

struct GivenField {
  std::string key;
  VectorFunction components;
  char symbol;  ///< E, B or J
  bool is_initial;
  bool needs_maxwell;
};

/// Those with any component.
std::vector<GivenField> given_fields(const Problem& problem);

/// Throws an `InputError` unless each external field is finite on the grid at this time.
void require_finite_fields(const Problem& problem, double time);

/// Under Maxwell, fills in the fields of a state that has none, and warns of what suits those equations ill.
void start_maxwell(const Problem& problem, const Partition& partition, Snapshot& state,
                   std::vector<std::string>& warnings);

}  // namespace vlaskew::input
