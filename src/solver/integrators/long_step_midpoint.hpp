// Implicit midpoint with steps that pass over the plasma's fast waves (docs/long-steps.md).
#pragma once

#include "settings/long_steps.hpp"
#include "solver/integrators/implicit_runge_kutta.hpp"
#include "solver/integrators/plasma_preconditioner.hpp"

namespace vlaskew {

class LongStepMidpoint : public ImplicitRungeKutta {
 public:
  LongStepMidpoint(System& system, const Budgets& budgets, const input::LongSteps& settings);

  [[nodiscard]] bool takes(double step) const override;
  Outcome begin(double step) override;
  Outcome proceed() override;
  [[nodiscard]] bool damps_along(int axis) const override { return axis == axis_; }

  void forget_state() override;
  void anchor(const Diagnostics& now) override;
  void declare(SavedArrays& arrays) override;

  void residual() override;
  void product(int v, int z, int out) override;
  void precondition(int v, int z) override;

 private:
  /// The stage equation is Y = C + tau rate(Y).
  [[nodiscard]] double tau() const { return step() * tableau().a[0][0]; }
  void halve_step();
  void follow_iterations(int iterations);

  int axis_;
  DampingRates damping_;
  PlasmaPreconditioner preconditioner_;
  int parts_ = 1;         ///< into which the model's step is divided
  int damped_steps_ = 0;  ///< that are still to come
  int easy_steps_ = 0;    ///< in a row
};

}  // namespace vlaskew
