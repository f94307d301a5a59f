// The field of potential_field.hpp between walls. The charges that walls collect are its part of the state.
#pragma once

#include "solver/fields/electrodes.hpp"
#include "solver/fields/field_solver.hpp"

namespace vlaskew {

class BoundedPotentialField : public FieldSolver {
 public:
  BoundedPotentialField(const Domain& domain, const Plasma& plasma, const Model& model);

  void start(const Snapshot& first) override;
  [[nodiscard]] const Electrodes* electrodes() const override { return &electrodes_; }
  void sample(double time, double step) override { electrodes_.sample(time, step); }
  void move_to(double share) override { electrodes_.move_to(share); }

  void solve(const State& at, const MomentRows& moments, const SumFields& sum) const override;
  void linearise(const Stage& stage, const State& direction, const Rows& change) const override;
  void solve_potential(const State& at, const SumSource& source, const Rows& field) const override;

  void upload(const Snapshot& from, const State& to) override;
  void download(const State& from, Snapshot& to) const override;
  /// It is zero but for the currents that `Walls` adds.
  void rate(const Rows& fields, const Rows& antenna, const Update& update) const override;

  [[nodiscard]] Defects measure_defects(const MomentRows& moments, const Rows& field) const override;

 private:
  PoissonSolver poisson_;
  Electrodes electrodes_;
  Rows defect_;  ///< not given for a classic run, whose output has no place for it
  Rows zeros_;
};

}  // namespace vlaskew
