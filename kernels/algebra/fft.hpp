// The tables and the butterflies of a complex FFT of any length. Stockham's passes need no reordering; a length
// with a large prime factor goes through Bluestein's convolution. team_fft.hpp has the transform itself.
#pragma once

#include "kernels/algebra/complex.hpp"
#include "kernels/backend/device.hpp"

namespace vlaskew {

/// The forward transform of `radix` values, in place.
template <int radix, class Simd>
KOKKOS_FORCEINLINE_FUNCTION void butterfly(Complex<Simd>* a) {
  using C = Complex<Simd>;
  if constexpr (radix == 2) {
    const C difference = a[0] - a[1];
    a[0] = a[0] + a[1];
    a[1] = difference;
  } else if constexpr (radix == 3) {
    const C sum = a[1] + a[2];
    const C middle = a[0] - scaled(0.5, sum);
    const C side = scaled(0.86602540378443864676, times_minus_i(a[1] - a[2]));
    a[0] = a[0] + sum;
    a[1] = middle + side;
    a[2] = middle - side;
  } else if constexpr (radix == 4) {
    const C even_sum = a[0] + a[2];
    const C even_difference = a[0] - a[2];
    const C odd_sum = a[1] + a[3];
    const C odd_difference = times_minus_i(a[1] - a[3]);
    a[0] = even_sum + odd_sum;
    a[1] = even_difference + odd_difference;
    a[2] = even_sum - odd_sum;
    a[3] = even_difference - odd_difference;
  } else if constexpr (radix == 5) {
    constexpr double sin_72 = 0.95105651629515357212;
    constexpr double sin_36 = 0.58778525229247312917;
    const C outer = a[1] + a[4];
    const C inner = a[2] + a[3];
    const C outer_side = times_minus_i(a[1] - a[4]);
    const C inner_side = times_minus_i(a[2] - a[3]);
    // cos 72 and cos 144 are -1/4 +- sqrt(5)/4. In this form a constant sequence gives exact zeros.
    const C middle = a[0] - scaled(0.25, outer + inner);
    const C spread = scaled(0.55901699437494742410, outer - inner);
    const C first = scaled(sin_72, outer_side) + scaled(sin_36, inner_side);
    const C second = scaled(sin_36, outer_side) - scaled(sin_72, inner_side);
    a[0] = a[0] + (outer + inner);
    a[1] = middle + spread + first;
    a[2] = middle - spread + second;
    a[3] = middle - spread - second;
    a[4] = middle + spread - first;
  } else {
    static_assert(radix == 8);
    constexpr double root_half = 0.70710678118654752440;
    C even[4] = {a[0], a[2], a[4], a[6]};
    C odd[4] = {a[1], a[3], a[5], a[7]};
    butterfly<4>(even);
    butterfly<4>(odd);
    odd[1] = scaled(root_half, odd[1] + times_minus_i(odd[1]));
    odd[2] = times_minus_i(odd[2]);
    odd[3] = scaled(root_half, times_minus_i(odd[3]) - odd[3]);
    VLASKEW_UNROLL
    for (int k = 0; k < 4; ++k) {
      a[k] = even[k] + odd[k];
      a[k + 4] = even[k] - odd[k];
    }
  }
}

struct Fft {
  static constexpr int most_passes = 20;
  int points;
  int length;  ///< of the passes: `points`, or that of Bluestein's convolution
  int passes;
  unsigned char radices[most_passes];
  List<const Complex<double>> roots;           ///< exp(-2 pi i k / length)
  List<const Complex<double>> chirp;           ///< exp(-pi i k^2 / points); not given without Bluestein
  List<const Complex<double>> chirp_spectrum;  ///< the transform of its conjugate, over `length`
};

/// Computes the tables for this length, and reserves the scratch that its transforms need.
Fft make_fft(Device& device, int points);

}  // namespace vlaskew
