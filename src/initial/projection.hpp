// Integrals of a distribution over velocity at every point, by a product of rules taken one axis at a time.
#pragma once

#include <string>
#include <vector>

#include "expression/formula.hpp"
#include "initial/sampler.hpp"

namespace vlaskew::input {

/// Integrals over xi = (v - shift) / scale, of f or of its square root. Bases with no modes give only the moments.
struct Projection {
  std::vector<double> coefficients;  ///< [mode][point]
  std::vector<double> moments;       ///< [each of `moment_powers`][point]
  std::vector<double> norms;         ///< squared, at each point
  double highest = 0;
  double lowest = 0;
  Place lowest_place = {};
};

/// The powers of xi along each axis, for the moments up to the second: 1, then xi and xi^2 of each axis, and then
/// the products of two axes.
std::vector<std::array<std::size_t, 3>> moment_powers(std::size_t axes);

/// Projects at the points `own` of the sampler's grid, with rules whose nodes are velocities. The result does not
/// depend on the number of threads. Throws an `InputError` with `key` if f is not finite where the bases reach.
Projection project(Sampler& sampler, int threads, const std::vector<std::size_t>& own, const ProductRule& rules,
                   const std::vector<Basis>& bases, bool of_root, const std::string& key,
                   const std::function<void(double)>& report);

struct Residual {
  double squared = 0, norm = 0;
};

/// The squared norms of f less its series, and of f, summed over those of `points` that are among `own`. It gives
/// an error that is too small for Parseval's theorem to tell from round-off.
Residual residual_at(Sampler& sampler, const std::vector<std::size_t>& own, const ProductRule& rules,
                     const std::vector<Basis>& bases, const std::vector<double>& coefficients,
                     const std::vector<std::size_t>& points);

/// The value of xi beyond which this many Hermite functions are negligible.
double reach_of(int modes);

}  // namespace vlaskew::input
