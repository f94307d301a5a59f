// The units and long names in an output file that depend on the field model (docs/output.md).
#pragma once

#include <string>

#include "io/layout.hpp"

namespace vlaskew::output {

inline constexpr const char* dimensionless = "1";

struct Labels {
  // Units. None may read like "seconds" or hold "since", because xarray would turn the values into dates.
  std::string time, length, speed, mass, temperature;
  std::string field, potential, field_source, magnetic_field, magnetic_divergence;
  // Long names.
  std::string field_name, potential_name, field_energy_name, component_energy_name, gauss_error_name;
};

const Labels& labels_of(const FileLayout& layout);

/// The units of a number of particles, which is a density times a volume of space.
std::string particle_units(const FileLayout& layout);
/// The units of the distribution function.
std::string distribution_units(const FileLayout& layout);

}  // namespace vlaskew::output
