#include "theory/plasma_dispersion_function.hpp"

#include <cerf.h>

#include "support/constants.hpp"

namespace vlaskew::theory {

// Far out the two terms of W cancel, so there the asymptotic series takes over.
Response response(Complex z) {
  const Complex zeta = z / std::sqrt(2.0), i_root_half_pi(0, std::sqrt(pi / 2));
  if (std::norm(zeta) < 64) {
    const Complex y =
        i_root_half_pi * Complex(re_w_of_z(zeta.real(), zeta.imag()), im_w_of_z(zeta.real(), zeta.imag()));
    return {y, 1.0 + z * y};
  }
  const Complex inverse = std::conj(z) / std::norm(z);
  Complex w, term = -1;
  for (int n = 1; n <= 24 && std::norm(term) > 1e-34 * std::norm(w); ++n) {
    term *= (2.0 * n - 1) * inverse * inverse;
    w += term;
  }
  // Landau's pole counts twice below the real axis, once on it, and not at all above it.
  const double height = zeta.imag() * std::sqrt(std::norm(zeta));
  if (height < 1 && (zeta * zeta).real() < 750)
    w += (height < -1 ? 2.0 : 1.0) * z * i_root_half_pi * std::exp(-zeta * zeta);
  return {(w - 1.0) * inverse, w};
}

}  // namespace vlaskew::theory
