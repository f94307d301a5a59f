// The variables that gain an entry with each row of diagnostics (docs/output.md).
#pragma once

#include <vector>

#include "output/hdf5.hpp"
#include "vlaskew/diagnostics.hpp"

namespace vlaskew::output {

namespace units {
// None may read like "seconds" or hold "since": xarray would turn the values into dates.
inline constexpr const char* none = "1";
inline constexpr const char* time = "1/omega_pe";
inline constexpr const char* length = "lambda_D";
inline constexpr const char* velocity = "v_te";
inline constexpr const char* particles = "n_0 lambda_D";
inline constexpr const char* momentum = "m_e v_te n_0 lambda_D";
inline constexpr const char* energy = "T_e n_0 lambda_D";
}  // namespace units

struct RowVariable {
  const char* name;
  const char* long_name;
  const char* units;
  bool per_species;
  bool per_point;
  h5::Type type;
  /// Adds the variable's part of a row to `values`.
  void (*append)(const Diagnostics& row, std::vector<double>& values);
};

/// The first is the axis `time`.
const std::vector<RowVariable>& row_variables();

/// Those along `snapshot_time`, and that axis.
inline constexpr const char* snapshot_variables[] = {"snapshot_time", "coefficients", "shift", "scale"};

}  // namespace vlaskew::output
