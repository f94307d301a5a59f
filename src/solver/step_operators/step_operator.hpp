// What surrounds each step of the integrator.
#pragma once

#include <memory>

#include "solver/integrators/integrator.hpp"

namespace vlaskew {

class StepOperator : public Component {
 public:
  // All only launch kernels: they neither wait nor throw.

  /// Comes before the integrator, in the opposite order. Half of the work here makes the splitting of second order.
  virtual void lead(double /*step*/) {}
  virtual void apply(double step) = 0;

  /// These surround a look at the state, for an operator that puts off the end of its work until the next step.
  /// The first says whether it has changed the state.
  virtual bool settle() { return false; }
  virtual void unsettle() {}
};

/// What an operator may use. All of it outlives the operator.
struct OperatorContext {
  System& system;
  const Budgets& budgets;
  TimeIntegrator& integrator;
};

/// Those that the problem asks for, in the order in which they act.
std::vector<std::unique_ptr<StepOperator>> make_operators(const OperatorContext& context);

// Each gives null if the problem does not ask for it.
std::unique_ptr<StepOperator> make_hypercollisions(const OperatorContext& context);
std::unique_ptr<StepOperator> make_adaptation(const OperatorContext& context);
std::unique_ptr<StepOperator> make_gauss_law(const OperatorContext& context);
std::unique_ptr<StepOperator> make_dougherty(const OperatorContext& context);
std::unique_ptr<StepOperator> make_bgk(const OperatorContext& context);
std::unique_ptr<StepOperator> make_krook(const OperatorContext& context);
std::unique_ptr<StepOperator> make_exact_conservation(const OperatorContext& context);

}  // namespace vlaskew
