// The Gauss-Legendre methods, with steps that follow the plasma's waves.
#pragma once

#include "solver/integrators/implicit_runge_kutta.hpp"
#include "solver/integrators/streaming_preconditioner.hpp"

namespace vlaskew {

class GaussLegendre : public ImplicitRungeKutta {
 public:
  GaussLegendre(System& system, const Budgets& budgets, std::unique_ptr<StreamingPreconditioner> preconditioner);

  void follow_basis(double step) override { preconditioner_->factor(step); }
  void precondition(int v, int z) override;

 private:
  void refine_guess() override;

  std::unique_ptr<StreamingPreconditioner> preconditioner_;
};

}  // namespace vlaskew
