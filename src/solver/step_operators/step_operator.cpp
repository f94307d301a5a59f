#include "solver/step_operators/step_operator.hpp"

namespace vlaskew {

StepOperators make_operators(const OperatorContext& context) {
  StepOperators operators;
  for (const auto add : {add_hypercollisions, add_adaptation, add_gauss_law, add_krook, add_collisions,
                         add_exact_conservation, add_fluid_electrons})
    add(context, operators);
  return operators;
}

}  // namespace vlaskew
