// The totals and maps of the output by name, such as "electric_energy.x" or "density.ions" (docs/resolution.md).
#pragma once

#include <string>
#include <vector>

#include "io/layout.hpp"

namespace vlaskew::output {

/// A part of a variable whose error is measured against its own peak.
struct Quantity {
  std::string name;
  Variable variable;
  std::size_t first, count;  ///< its values, among those that the variable has at one time
};

/// Each entry of each total.
std::vector<Quantity> total_entries(const Model& model);

/// What the names stand for. One that leaves out a species stands for each species, and so does one that leaves out
/// a component of a total. The components of a map stay together. Throws an `InputError` for an unknown name.
std::vector<Quantity> quantities_named(const std::vector<std::string>& names, const Model& model);

}  // namespace vlaskew::output
