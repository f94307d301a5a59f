#include "solver/step_operators/step_operator.hpp"

namespace vlaskew {

StepOperators make_operators(const OperatorContext& context) {
  StepOperators operators;
  for (const auto add :
       {add_boltzmann_guess, add_wall_accounts, add_filter, add_hypercollisions, add_adaptation, add_gauss_law,
        add_sources, add_krook, add_collisions, add_exact_conservation, add_fluid_electrons, add_net_charge_watch})
    add(context, operators);
  return operators;
}

}  // namespace vlaskew
