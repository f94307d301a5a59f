// The explicit methods: that of Bogacki and Shampine, and the classical one.
#pragma once

#include "solver/integrators/integrator.hpp"

namespace vlaskew {

/// In both, each stage value is the state plus a multiple of the rate at the one before, and the step is a sum of
/// the stage values and the last rate. So each stage is one pass, and three states suffice: the last stage but one
/// folds the stage values into the state itself.
class RungeKutta : public TimeIntegrator {
 public:
  RungeKutta(System& system, const Budgets& budgets);

  Outcome begin(double step) override;
  [[nodiscard]] const State& scratch() const override { return values_[0]; }

 private:
  struct StageWeights {
    double gain;   ///< of its rate in the next stage value, or in the step
    double share;  ///< of its rate in the step
  };

  System& system_;
  const Budgets& budgets_;
  std::vector<StageWeights> stages_;
  Update::Fold fold_;
  State values_[2];
};

}  // namespace vlaskew
