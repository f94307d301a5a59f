// The means over a normal variable xi, along Landau's contour, that a Maxwellian's response is made of.
#pragma once

#include "theory/lapack.hpp"

namespace vlaskew::theory {

struct Response {
  Complex y;  ///< <1 / (xi - z)>
  Complex w;  ///< <xi / (xi - z)> = 1 + z y
};

/// For a wave, z = (omega - k drift) / (k thermal_speed).
Response response(Complex z);

}  // namespace vlaskew::theory
