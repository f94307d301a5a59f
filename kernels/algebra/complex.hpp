// Complex numbers whose parts are of a `Simd` type, and a sine and cosine that vectorise.
#pragma once

#include "kernels/backend/simd.hpp"

namespace vlaskew {

template <class Simd>
struct Complex {
  Simd re, im;
};

template <class Simd>
KOKKOS_FORCEINLINE_FUNCTION Complex<Simd> operator+(Complex<Simd> a, Complex<Simd> b) {
  return {a.re + b.re, a.im + b.im};
}
template <class Simd>
KOKKOS_FORCEINLINE_FUNCTION Complex<Simd> operator-(Complex<Simd> a, Complex<Simd> b) {
  return {a.re - b.re, a.im - b.im};
}
/// `Factor` is `Simd` or `double`.
template <class Factor, class Simd>
KOKKOS_FORCEINLINE_FUNCTION Complex<Simd> operator*(Complex<Factor> a, Complex<Simd> b) {
  return {a.re * b.re - a.im * b.im, a.re * b.im + a.im * b.re};
}
template <class Factor, class Simd>
KOKKOS_FORCEINLINE_FUNCTION Complex<Simd> scaled(Factor factor, Complex<Simd> a) {
  return {factor * a.re, factor * a.im};
}
template <class Simd>
KOKKOS_FORCEINLINE_FUNCTION Complex<Simd> conjugate(Complex<Simd> a) {
  return {a.re, -a.im};
}
template <class Simd>
KOKKOS_FORCEINLINE_FUNCTION Complex<Simd> times_minus_i(Complex<Simd> a) {
  return {a.im, -a.re};
}
template <class Simd>
KOKKOS_FORCEINLINE_FUNCTION Complex<Simd> times_i(Complex<Simd> a) {
  return {-a.im, a.re};
}
template <class Simd>
KOKKOS_FORCEINLINE_FUNCTION Complex<Simd> inverse_of(Complex<Simd> a) {
  return scaled(1.0 / (a.re * a.re + a.im * a.im), conjugate(a));
}

/// Calls `out(i, j, entry)` with the inverse of a matrix. Cofactors need no pivoting, which lanes could not share.
template <class Simd, class Out>
KOKKOS_FORCEINLINE_FUNCTION void invert(const Complex<Simd> (&a)[3][3], const Out& out) {
  const auto cofactor = [&](int i, int j) VLASKEW_INLINED {
    const int i1 = (i + 1) % 3, i2 = (i + 2) % 3, j1 = (j + 1) % 3, j2 = (j + 2) % 3;
    return a[i1][j1] * a[i2][j2] - a[i1][j2] * a[i2][j1];
  };
  const Complex<Simd> factor =
      inverse_of(a[0][0] * cofactor(0, 0) + a[0][1] * cofactor(0, 1) + a[0][2] * cofactor(0, 2));
  unrolled<0, 9>([&](auto n) VLASKEW_INLINED { out(n / 3, n % 3, factor * cofactor(n % 3, n / 3)); });
}

/// The nearest whole number: adding 1.5 * 2^52 leaves no bits for a fraction.
template <class Simd>
KOKKOS_FORCEINLINE_FUNCTION Simd nearest(Simd x) {
  constexpr double shifter = 6755399441055744.0;
  return (x + shifter) - shifter;
}

/// exp(i x) for |x| up to pi / 4, by Taylor series whose first omitted terms are below 1e-17.
template <class Simd>
KOKKOS_FORCEINLINE_FUNCTION Complex<Simd> small_phase(Simd x) {
  const Simd z = x * x;
  const Simd z2 = z * z;
  // Two terms at a time, which halves the chain of dependent operations.
  Simd sine = z * (1.0 / 355687428096000.0) - 1.0 / 1307674368000.0;
  Simd cosine = z * (1.0 / 20922789888000.0) - 1.0 / 87178291200.0;
  sine = sine * z2 + (z * (1.0 / 6227020800.0) - 1.0 / 39916800);
  cosine = cosine * z2 + (z * (1.0 / 479001600) - 1.0 / 3628800);
  sine = sine * z2 + (z * (1.0 / 362880) - 1.0 / 5040);
  cosine = cosine * z2 + (z * (1.0 / 40320) - 1.0 / 720);
  sine = sine * z2 + (z * (1.0 / 120) - 1.0 / 6);
  cosine = cosine * z2 + (z * (1.0 / 24) - 1.0 / 2);
  return {1.0 + z * cosine, x + x * z * sine};
}

/// exp(i angle), without branches. The modulus is 1 to round-off for any angle below 1e12.
template <class Simd>
KOKKOS_FORCEINLINE_FUNCTION Complex<Simd> phase(Simd angle) {
  // pi / 2 in two parts, the first with 33 bits, so that its multiples are exact.
  const Simd quarters = nearest(angle * 0.63661977236758134308);
  const Simd rest = (angle - quarters * 1.57079632673412561417) - quarters * 6.07710050650619224932e-11;
  // i^turn, for turn from -2 to 2.
  const Simd turn = quarters - 4.0 * nearest(quarters * 0.25);
  const Simd size = magnitude(turn);
  return Complex<Simd>{1.0 - size, turn * (2.0 - size)} * small_phase(rest);
}

}  // namespace vlaskew
