// What the rest of the program needs to know of each time integrator.
#pragma once

#include <array>
#include <cstddef>

#include "vlaskew/problem.hpp"

namespace vlaskew {

enum class Family { gauss_legendre, runge_kutta, splitting };

struct IntegratorTraits {
  Integrator integrator;
  const char* name;
  Family family;
  int order;
  /// The states that a step solves for together. A checkpoint keeps as many for each step of `solver.history`.
  int implicit_stages;
  /// The nodes of the Gauss rule that follows an external field in time about as well as a step does.
  int quadrature_nodes;
  /// The largest stable product of the step and a frequency, squared. It is 0 where there is no limit.
  double squared_stability_limit;
  /// A step that turns a wave by an angle errs by angle^(order + 1) over this.
  double error_divisor;

  [[nodiscard]] constexpr bool is_implicit() const { return family == Family::gauss_legendre; }
  [[nodiscard]] constexpr bool splits() const { return family == Family::splitting; }
  /// Whether it keeps the L2 norm of the coefficients, and so is stable at any step.
  [[nodiscard]] constexpr bool keeps_norm() const { return squared_stability_limit == 0; }
};

inline constexpr std::array<IntegratorTraits, 7> integrator_table = {{
    {Integrator::midpoint, "midpoint", Family::gauss_legendre, 2, 1, 1, 0, 12},
    {Integrator::gauss4, "gauss4", Family::gauss_legendre, 4, 2, 2, 0, 720},
    {Integrator::gauss6, "gauss6", Family::gauss_legendre, 6, 3, 3, 0, 1e5},
    {Integrator::rk3, "rk3", Family::runge_kutta, 3, 0, 2, 3, 24},
    {Integrator::split2, "split2", Family::splitting, 2, 0, 1, 0, 24},
    {Integrator::split4, "split4", Family::splitting, 4, 0, 3, 0, 720},
    {Integrator::rk4, "rk4", Family::runge_kutta, 4, 0, 2, 8, 120},
}};

/// Throws if the table has no row for it.
constexpr const IntegratorTraits& traits_of(Integrator integrator) {
  return integrator_table.at(static_cast<std::size_t>(integrator));
}

}  // namespace vlaskew
