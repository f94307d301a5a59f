// The two operators that stand around the collisions where a step is long against them.
#pragma once

#include "solver/step_operators/step_operator.hpp"

namespace vlaskew {

struct StiffCollisions {
  /// Both are null unless a species' collisions are stiff.
  std::unique_ptr<StepOperator> before, after;
};

StiffCollisions make_stiff_collisions(const OperatorContext& context);

}  // namespace vlaskew
