// Boltzmann's electrons, as a part of the source of Poisson's equation.
#pragma once

#include <optional>

#include "kernels/fields/boltzmann.hpp"
#include "solver/fields/whole_grid.hpp"

namespace vlaskew {

class BoltzmannSolver {
 public:
  /// The domain must outlive it.
  BoltzmannSolver(const Domain& domain, const Model& model);

  /// The rows of `FieldEnergy::fluid`, as the last `screen` left them.
  const Rows energy;

  /// Takes from a source the electrons that are in equilibrium with it. Between walls the source must have their
  /// part too. With `is_change`, it is a change of the last source.
  void screen(const Rows& source, bool is_change) const;
  /// Sets a row to the charge of those that the last whole source had.
  void set_charge(const Rows& source) const;

  /// Each solve starts from a guess, which only this renews. So a measurement changes no later result.
  void keep_guess() const;
  [[nodiscard]] const Domain& whole() const { return gathered_ ? gathered_->domain : domain_; }
  [[nodiscard]] const Rows& guess() const { return kernel_.guess; }

 private:
  const Domain& domain_;
  std::optional<WholeGrid> gathered_;
  SolveBoltzmann kernel_;
  Rows density_, change_;
  double reference_;  ///< the density at which the energy's logarithm is zero
};

}  // namespace vlaskew
