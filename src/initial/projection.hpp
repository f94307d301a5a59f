// Integrals of a distribution over velocity at every point, by a product of rules taken one axis at a time.
#pragma once

#include <string>
#include <vector>

#include "expression/formula.hpp"
#include "initial/sampler.hpp"

namespace vlaskew::input {

/// All are integrals over xi, of f or of its root. With no modes, only the moments are of use.
struct Projection {
  std::vector<double> coefficients;  ///< [mode][point]
  std::vector<double> moments;       ///< [1, then xi and xi^2 of each axis][point]
  std::vector<double> norms;         ///< squared, at each point
  double highest = 0;
  double lowest = 0;
  Place lowest_place = {};
};

/// At the sampler's points `own`. The rules are in v. The result does not depend on the threads.
/// Throws an `InputError` with `key` if f is not finite where the bases reach.
Projection project(Sampler& sampler, int threads, const std::vector<std::size_t>& own, const Rules& rules,
                   const std::vector<Basis>& bases, bool of_root, const std::string& key,
                   const std::function<void(double)>& report);

struct Residual {
  double squared = 0, norm = 0;
};

/// At those of `points` that are among `own`; for where Parseval's difference is lost in round-off.
Residual residual_at(Sampler& sampler, const std::vector<std::size_t>& own, const Rules& rules,
                     const std::vector<Basis>& bases, const std::vector<double>& coefficients,
                     const std::vector<std::size_t>& points);

/// In xi: the functions are negligible beyond it.
double reach_of(int modes);

}  // namespace vlaskew::input
