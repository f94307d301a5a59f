// `field.model = "maxwell"`: E and c B are a part of the state (kernels/fields/maxwell.hpp). Poisson's equation
// serves only to keep Gauss's laws.
#pragma once

#include "solver/fields/field_solver.hpp"
#include "solver/fields/poisson_solver.hpp"

namespace vlaskew {

class MaxwellField : public FieldSolver {
 public:
  MaxwellField(const Domain& domain, const Plasma& plasma, const Model& model);

  void solve(const State& /*at*/, const MomentRows& /*moments*/, const SumFields& sum) const override {
    add_external(sum);
  }
  void linearise(const Stage& stage, const State& direction, const Rows& change) const override;
  void solve_potential(const State& at, const SumSource& source, const Rows& field) const override;

  /// Also makes the fields obey Gauss's laws.
  void upload(const Snapshot& from, const State& to) override;
  void download(const State& from, Snapshot& to) const override;
  void rate(const Rows& fields, const Rows& antenna, const Update& update) const override;
  void correct_rate(const Boundaries& boundaries, int array, const Rows& fields,
                    const Update& update) const override;

  void constrain(const State& state, const std::function<void(const Rows& change)>& count) const override;
  void restore_constraints(const State& state) const override;
  void constrain_current(const Rows& current) const override { remove_divergence(current, 0); }
  [[nodiscard]] Defects measure_defects(const MomentRows& moments, const Rows& field) const override;

 private:
  static constexpr int components = 6, first_magnetic = 3;

  /// Of the three rows from `first` on.
  void remove_divergence(const Rows& rows, int first) const;

  PoissonSolver poisson_;
  Defects defects_;
  bool lacks_field_of_charge_;  ///< the first state between walls does, unless it is that of an earlier run
};

}  // namespace vlaskew
