// The orthonormal Hermite functions, on the host and on the device. Needs no Kokkos.
#pragma once

#include <cmath>

#include "support/anywhere.hpp"

namespace vlaskew {

/// Sets out[n * stride] = weight * psi_n(xi) for n below `modes`.
///
/// psi_0 underflows beyond |xi| = 38, where high modes are still of order one, so the recurrence carries a power
/// of two on the side.
template <class Number>
VLASKEW_ANYWHERE void hermite_functions(Number xi, int modes, Number weight, Number* out, long stride = 1) {
  using std::exp, std::floor, std::ldexp, std::sqrt;
  // In two parts each, as device code has no long double literals.
  constexpr auto log_2 = Number{0.6931471805599453} + Number{2.3190468138462996e-17};
  constexpr auto psi_0_at_0 = Number{0.7511255444649425} + Number{-2.4402481796105666e-17};
  constexpr Number large = 0x1p256;
  const bool beyond_every_mode = !(xi * xi < Number{1e8});
  if (beyond_every_mode) xi = weight = 0;
  const Number logarithm = -xi * xi / 2;
  int exponent = logarithm > -600 ? 0 : static_cast<int>(floor(logarithm / log_2));
  Number factor = ldexp(weight, exponent);
  Number current = psi_0_at_0 * exp(logarithm - exponent * log_2);
  Number lowered = 0;  // sqrt(n / 2) psi_(n-1)
  for (int n = 0; n < modes; ++n) {
    out[n * stride] = factor * current;
    const Number coefficient = sqrt(Number(n + 1) / 2);
    const Number next = (xi * current - lowered) / coefficient;
    lowered = coefficient * current;
    current = next;
    if (current > large || current < -large) {
      current /= large;
      lowered /= large;
      exponent += 256;
      factor = ldexp(weight, exponent);
    }
  }
}

}  // namespace vlaskew
