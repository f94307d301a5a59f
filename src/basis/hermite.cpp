#include "basis/hermite.hpp"

#include <algorithm>
#include <cmath>

#include "support/constants.hpp"
#include "vlaskew/errors.hpp"

extern "C" void dsterf_(const int* n, double* diagonal, double* off_diagonal, int* info);

namespace vlaskew {

template <class Number>
Quadrature<Number> gauss_hermite(int count) {
  std::vector<double> eigenvalues(count);
  std::vector<double> off_diagonal(count);
  for (int n = 0; n < count; ++n) off_diagonal[n] = std::sqrt((n + 1) / 2.0);
  int info = 0;
  dsterf_(&count, eigenvalues.data(), off_diagonal.data(), &info);
  if (info != 0) throw RunError("LAPACK could not find the Gauss-Hermite nodes");

  Quadrature<Number> rule{std::vector<Number>(count), std::vector<Number>(count)};
  std::vector<Number> psi(count + 1);
  for (int i = count / 2; i < count; ++i) {
    // One Newton step on psi_N polishes LAPACK's node; psi_N' = sqrt(2 N) psi_(N-1) at a zero.
    Number node = 2 * i + 1 == count ? 0 : eigenvalues[i];
    hermite_functions<Number>(node, count + 1, 1, psi.data());
    node -= psi[count] / (std::sqrt(Number(2 * count)) * psi[count - 1]);
    hermite_functions<Number>(node, count, 1, psi.data());
    long double sum = 0;
    for (int n = 0; n < count; ++n) sum += static_cast<long double>(psi[n]) * psi[n];
    rule.nodes[count - 1 - i] = -node;
    rule.nodes[i] = node;
    rule.weights[i] = rule.weights[count - 1 - i] = static_cast<Number>(1 / sum);
  }
  return rule;
}

template Quadrature<double> gauss_hermite(int count);
template Quadrature<long double> gauss_hermite(int count);

std::vector<long double> precise_hermite_functions(long double xi, int modes, long double weight) {
  std::vector<long double> psi(modes);
  hermite_functions(xi, modes, weight, psi.data());
  return psi;
}

double largest_node(int count) {
  // The turning point, less the distance to the Airy function's first zero.
  const double order = 2.0 * count + 1;
  return std::sqrt(order) - 1.85575 * std::pow(order, -1.0 / 6);
}

std::vector<std::array<long double, 3>> mode_integrals(int count) {
  std::vector<std::array<long double, 3>> integrals(count);
  long double even = std::sqrt(2 * std::sqrt(precise_pi));
  for (int n = 0; n < count; n += 2) {
    integrals[n] = {even, 0, (2 * n + 1) * even};
    if (n + 1 < count) integrals[n + 1] = {0, std::sqrt(2.0L * (n + 1)) * even, 0};
    even *= std::sqrt((n + 1.0L) / (n + 2));
  }
  return integrals;
}

std::vector<double> mode_integrals(int count, int power) {
  const auto lower = mode_integrals(count);
  std::vector<double> integrals(count);
  for (int n = 0; n < count; ++n) {
    integrals[n] = static_cast<double>(power < 3 ? lower[n][power] : (2 * n + 1) * lower[n][1]);
  }
  return integrals;
}

}  // namespace vlaskew
