// `field.model = "none"`: only external forces act. All rows of the field keep the zeros that they start with.
#pragma once

#include "solver/fields/field_solver.hpp"

namespace vlaskew {

class NoField : public FieldSolver {
 public:
  NoField(const Domain& domain, const Plasma& plasma, const Model& model)
      : FieldSolver(domain, plasma, model, {0, 0, 1, false}) {}

  void solve(const State& /*at*/, const MomentRows& /*moments*/, const SumFields& sum) const override {
    add_external(sum);
  }
  void linearise(const Stage& /*stage*/, const State& /*direction*/, const Rows& /*change*/) const override {}
  void solve_potential(const State& /*at*/, const SumSource& /*source*/, const Rows& /*field*/) const override {}
};

}  // namespace vlaskew
