// Complex numbers in lanes, and a sine and cosine that vectorise.
#pragma once

#include "kernels/backend/lanes.hpp"

namespace vlaskew {

template <class Real>
struct Complex {
  Real re, im;
};

template <class Real>
KOKKOS_FORCEINLINE_FUNCTION Complex<Real> operator+(Complex<Real> a, Complex<Real> b) {
  return {a.re + b.re, a.im + b.im};
}
template <class Real>
KOKKOS_FORCEINLINE_FUNCTION Complex<Real> operator-(Complex<Real> a, Complex<Real> b) {
  return {a.re - b.re, a.im - b.im};
}
/// `Factor` is `Real` or `double`.
template <class Factor, class Real>
KOKKOS_FORCEINLINE_FUNCTION Complex<Real> operator*(Complex<Factor> a, Complex<Real> b) {
  return {a.re * b.re - a.im * b.im, a.re * b.im + a.im * b.re};
}
template <class Factor, class Real>
KOKKOS_FORCEINLINE_FUNCTION Complex<Real> scaled(Factor factor, Complex<Real> a) {
  return {factor * a.re, factor * a.im};
}
template <class Real>
KOKKOS_FORCEINLINE_FUNCTION Complex<Real> conjugate(Complex<Real> a) {
  return {a.re, -a.im};
}
template <class Real>
KOKKOS_FORCEINLINE_FUNCTION Complex<Real> times_minus_i(Complex<Real> a) {
  return {a.im, -a.re};
}

/// Rows of one cache line of complex numbers, with real and imaginary parts apart.
struct Tile {
  double* re;
  double* im;
  Index stride;

  /// Real and imaginary lines side by side.
  KOKKOS_FORCEINLINE_FUNCTION static Tile packed(double* data) { return {data, data + line, 2 * line}; }
  /// Exchanging the parts turns a forward transform into a backward one.
  [[nodiscard]] KOKKOS_FORCEINLINE_FUNCTION Tile swapped() const { return {im, re, stride}; }

  template <class Real>
  [[nodiscard]] KOKKOS_FORCEINLINE_FUNCTION Complex<Real> get(Index row, Index lane) const {
    return {load<Real>(re + row * stride + lane), load<Real>(im + row * stride + lane)};
  }
  template <class Real>
  KOKKOS_FORCEINLINE_FUNCTION void put(Index row, Index lane, Complex<Real> value) const {
    store(re + row * stride + lane, value.re);
    store(im + row * stride + lane, value.im);
  }
};

/// The nearest whole number: adding 1.5 * 2^52 leaves no bits for a fraction.
template <class Real>
KOKKOS_FORCEINLINE_FUNCTION Real nearest(Real x) {
  constexpr double shifter = 6755399441055744.0;
  return (x + shifter) - shifter;
}

/// exp(i x) by its Taylor series up to x^(2 terms).
template <int terms, class Real>
KOKKOS_FORCEINLINE_FUNCTION Complex<Real> short_phase(Real x) {
  constexpr auto coefficient = [](int power) {
    double factorial = 1;
    for (int k = 2; k <= power; ++k) factorial *= k;
    return (power / 2 % 2 == 0 ? 1 : -1) / factorial;
  };
  const Real z = x * x;
  Real sine = broadcast<Real>(coefficient(2 * terms - 1));
  Real cosine = z * coefficient(2 * terms) + coefficient(2 * terms - 2);
  VLASKEW_UNROLL
  for (int k = terms - 1; k > 1; --k) {
    sine = sine * z + coefficient(2 * k - 1);
    cosine = cosine * z + coefficient(2 * k - 2);
  }
  return {1.0 + z * cosine, x + x * z * sine};
}

/// exp(i x) for |x| up to pi / 4, by Taylor series whose first omitted terms are below 1e-17.
template <class Real>
KOKKOS_FORCEINLINE_FUNCTION Complex<Real> small_phase(Real x) {
  const Real z = x * x;
  const Real z2 = z * z;
  // Two terms at a time, which halves the chain of dependent operations.
  Real sine = z * (1.0 / 355687428096000.0) - 1.0 / 1307674368000.0;
  Real cosine = z * (1.0 / 20922789888000.0) - 1.0 / 87178291200.0;
  sine = sine * z2 + (z * (1.0 / 6227020800.0) - 1.0 / 39916800);
  cosine = cosine * z2 + (z * (1.0 / 479001600) - 1.0 / 3628800);
  sine = sine * z2 + (z * (1.0 / 362880) - 1.0 / 5040);
  cosine = cosine * z2 + (z * (1.0 / 40320) - 1.0 / 720);
  sine = sine * z2 + (z * (1.0 / 120) - 1.0 / 6);
  cosine = cosine * z2 + (z * (1.0 / 24) - 1.0 / 2);
  return {1.0 + z * cosine, x + x * z * sine};
}

/// exp(i angle), without branches. The modulus is 1 to round-off for any angle below 1e12.
template <class Real>
KOKKOS_FORCEINLINE_FUNCTION Complex<Real> phase(Real angle) {
  // pi / 2 in two parts, the first with 33 bits, so that its multiples are exact.
  const Real quarters = nearest(angle * 0.63661977236758134308);
  const Real rest = (angle - quarters * 1.57079632673412561417) - quarters * 6.07710050650619224932e-11;
  // i^turn, for turn from -2 to 2.
  const Real turn = quarters - 4.0 * nearest(quarters * 0.25);
  const Real size = magnitude(turn);
  return Complex<Real>{1.0 - size, turn * (2.0 - size)} * small_phase(rest);
}

}  // namespace vlaskew
