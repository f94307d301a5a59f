// The operators that act before and after each step of the integrator: collisions, corrections and the like.
#pragma once

#include <memory>
#include <vector>

#include "solver/equations/accounts.hpp"
#include "solver/integrators/integrator.hpp"

namespace vlaskew {

class StepOperator : public Component {
 public:
  /// Evaluates the user's functions for a step. Throws a `RunError` for a value that cannot be used.
  virtual void sample(double /*time*/, double /*step*/) {}

  // These four only launch kernels: they neither wait nor throw.

  /// Comes before the integrator, in the opposite order. Half of the work here makes the splitting of second order.
  virtual void lead(double /*step*/) {}
  virtual void apply(double step) = 0;

  /// An operator may put off the end of its work, to join it with the start of the next step's. `settle` finishes
  /// it before the state is measured or copied, and says whether that changed the state. `unsettle` undoes it.
  virtual bool settle() { return false; }
  virtual void unsettle() {}
};

using StepOperators = std::vector<std::unique_ptr<StepOperator>>;

/// What an operator may use. All of it outlives the operator.
struct OperatorContext {
  System& system;
  Accounts& accounts;
  TimeIntegrator& integrator;
};

/// Those that the model asks for, in the order in which they act.
StepOperators make_operators(const OperatorContext& context);

// Each appends its operators, if the model asks for any.
void add_boltzmann_guess(const OperatorContext& context, StepOperators& operators);
void add_wall_accounts(const OperatorContext& context, StepOperators& operators);
void add_filter(const OperatorContext& context, StepOperators& operators);
void add_hypercollisions(const OperatorContext& context, StepOperators& operators);
void add_adaptation(const OperatorContext& context, StepOperators& operators);
void add_gauss_law(const OperatorContext& context, StepOperators& operators);
void add_sources(const OperatorContext& context, StepOperators& operators);
void add_krook(const OperatorContext& context, StepOperators& operators);
void add_collisions(const OperatorContext& context, StepOperators& operators);
void add_fluid_electrons(const OperatorContext& context, StepOperators& operators);
void add_exact_conservation(const OperatorContext& context, StepOperators& operators);
void add_net_charge_watch(const OperatorContext& context, StepOperators& operators);

}  // namespace vlaskew
