// Whether a Hermite basis can hold a Gaussian, on the host and on the device. Needs no Kokkos.
#pragma once

#include "basis/hermite_functions.hpp"

namespace vlaskew {

/// For the *edge* of local_maxwellian.hpp: with fewer modes it is the pressure itself, and beyond this share of the
/// variance it leaves no sound temperature.
inline constexpr int least_modes_for_edge = 5;
inline constexpr double largest_edge = 0.2;

/// For exp(-(xi - offset)^2 / (2 width^2)), with an offset that is not negative. N modes fill a disc of radius
/// sqrt(2 N) in xi and its wavenumber. Within this bound the series loses up to a fifth of the Gaussian, and no
/// collision operator grows in a uniform plasma. The second keeps the series' recurrence within a double.
template <class Simd>
VLASKEW_ANYWHERE auto holds_gaussian(int modes, const Simd& offset, const Simd& width) {
  const Simd reach = offset + 2.0 * width;
  return reach * reach + 5.0 / (width * width) <= 2.0 * modes + 8 &&
         offset * offset <= 500.0 * (1.0 + width * width);
}

}  // namespace vlaskew
