// What follows each step of the integrator.
#pragma once

#include <memory>

#include "integrators/integrator.hpp"

namespace vlaskew {

class StepOperator : public Component {
 public:
  /// Only launches kernels: it neither waits nor throws.
  virtual void apply(double step) = 0;
};

/// What an operator may use. All of it outlives the operator.
struct Workshop {
  System& system;
  const Budgets& budgets;
  TimeIntegrator& integrator;
};

/// Those that the problem asks for, in the order in which they act.
std::vector<std::unique_ptr<StepOperator>> make_operators(const Workshop& workshop);

// Each gives null if the problem does not ask for it.
std::unique_ptr<StepOperator> make_hypercollisions(const Workshop& workshop);
std::unique_ptr<StepOperator> make_adaptation(const Workshop& workshop);
std::unique_ptr<StepOperator> make_gauss_law(const Workshop& workshop);
std::unique_ptr<StepOperator> make_exact_conservation(const Workshop& workshop);

}  // namespace vlaskew
