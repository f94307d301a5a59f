// The variables that grow during a run (docs/output.md).
#pragma once

#include <string>
#include <vector>

#include "io/frame.hpp"

namespace vlaskew::output {

namespace units {
// None may read like "seconds" or hold "since": xarray would turn the values into dates.
inline constexpr const char* none = "1";
inline constexpr const char* time = "1/omega_pe";
inline constexpr const char* length = "lambda_D";
inline constexpr const char* velocity = "v_te";
inline constexpr const char* electric = "T_e/(e lambda_D)";
inline constexpr const char* magnetic = "m_e omega_pe/e";
std::string distribution(const Frame& frame);
}  // namespace units

std::vector<Variable> variables_of(const Frame& frame);
/// Those of its frame, less any that format 1 gained after the file was begun.
std::vector<Variable> variables_in(const h5::File& file);

/// Under Maxwell, the two halves of `Snapshot::fields`.
inline constexpr const char* snapshot_fields[] = {"snapshot_electric_field", "snapshot_magnetic_field"};

struct Series {
  std::string name, time_axis;
};

/// Every dataset that grows: the variables, the snapshots' parts, and the axes of time themselves.
std::vector<Series> series_in(const h5::File& file);

}  // namespace vlaskew::output
