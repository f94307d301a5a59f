// Quadrature and integrals for the orthonormal Hermite functions, on the host.
#pragma once

#include <array>
#include <vector>

#include "basis/hermite_functions.hpp"

namespace vlaskew {

/// The integral of g is sum weights[i] g(nodes[i]), exactly if g is exp(-xi^2) times a polynomial of degree below
/// twice their number. The nodes ascend, and are the eigenvalues of the truncated matrix of xi.
template <class Number>
struct Quadrature {
  std::vector<Number> nodes;
  std::vector<Number> weights;
};

/// For `double` and `long double`.
template <class Number>
Quadrature<Number> gauss_hermite(int count);

/// `hermite_functions` in extended precision, for source files that a GPU compiler sees.
std::vector<long double> precise_hermite_functions(long double xi, int modes, long double weight);

/// The largest node, to a fraction of a percent and from above.
double largest_node(int count);

/// The integrals of psi_n, xi psi_n and xi^2 psi_n, for n below `count`.
std::vector<std::array<long double, 3>> mode_integrals(int count);
/// The integrals of xi^power psi_n, for a power up to 3.
std::vector<double> mode_integrals(int count, int power);

}  // namespace vlaskew
