// Between a Hermite series and its values, one velocity at a time, at all points.
#pragma once

#include <vector>

#include "basis/hermite.hpp"
#include "vlaskew/snapshot.hpp"

namespace vlaskew {

/// values[j] = sum C_n(x_j) psi_n(xi).
inline void evaluate_series(const Expansion& series, double xi, std::vector<double>& values) {
  std::vector<double> psi(series.modes);
  hermite_functions(xi, series.modes, 1.0, psi.data());
  values.assign(values.size(), 0.0);
  for (int n = 0; n < series.modes; ++n) {
    const double* row = series.coefficients.data() + n * values.size();
    const double factor = std::abs(psi[n]) > 1e-200 ? psi[n] : 0.0;  // subnormal products are slow
    if (factor == 0) continue;
    for (std::size_t j = 0; j < values.size(); ++j) values[j] += factor * row[j];
  }
}

/// C_n(x_j) += weight psi_n(xi) values[j]: one node of a quadrature.
inline void add_projection(Expansion& series, double xi, double weight, const std::vector<double>& values) {
  std::vector<double> psi(series.modes);
  hermite_functions(xi, series.modes, weight, psi.data());
  for (int n = 0; n < series.modes; ++n) {
    double* row = series.coefficients.data() + n * values.size();
    const double factor = std::abs(psi[n]) > 1e-200 ? psi[n] : 0.0;
    if (factor == 0) continue;
    for (std::size_t j = 0; j < values.size(); ++j) row[j] += factor * values[j];
  }
}

}  // namespace vlaskew
