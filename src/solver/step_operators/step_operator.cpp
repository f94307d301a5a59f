#include "solver/step_operators/step_operator.hpp"

namespace vlaskew {

std::vector<std::unique_ptr<StepOperator>> make_operators(const OperatorContext& context) {
  std::vector<std::unique_ptr<StepOperator>> operators;
  for (const auto make : {make_hypercollisions, make_adaptation, make_gauss_law, make_krook, make_bgk,
                          make_dougherty, make_exact_conservation}) {
    if (auto made = make(context)) operators.push_back(std::move(made));
  }
  return operators;
}

}  // namespace vlaskew
