// Whether a Hermite basis can hold a Gaussian, on the host and on the device. Needs no Kokkos.
#pragma once

#include "basis/hermite_functions.hpp"

namespace vlaskew {

/// The edge term of an SW series is its last even mode's part in the second velocity moment, over the density (see
/// kernels/collisions/local_maxwellian.hpp). With fewer modes than this, that term is the pressure itself. Where it
/// exceeds this share of the variance, the series gives no reliable temperature.
inline constexpr int least_modes_for_edge = 5;
inline constexpr double largest_edge = 0.2;

/// Whether the modes hold exp(-(xi - offset)^2 / (2 width^2)), for an offset that is not negative. N modes fill a
/// disc of radius sqrt(2 N) in the plane of xi and its wavenumber. Within the first bound the series loses at most
/// a fifth of the Gaussian, and no collision operator grows in a uniform plasma. The second bound keeps the
/// recurrence for the coefficients within the range of a double.
template <class Simd>
VLASKEW_ANYWHERE auto holds_gaussian(int modes, const Simd& offset, const Simd& width) {
  const Simd reach = offset + 2.0 * width;
  return reach * reach + 5.0 / (width * width) <= 2.0 * modes + 8 &&
         offset * offset <= 500.0 * (1.0 + width * width);
}

}  // namespace vlaskew
