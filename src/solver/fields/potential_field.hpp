// A field that is minus the gradient of a potential, which obeys Poisson's equation:
//
//   "poisson":  -Laplacian(phi) =  sum_s q_s n_s,   with the force -q grad(phi) and a positive energy;
//   "gravity":  -Laplacian(phi) = -sum_s m_s n_s,   with the force -m grad(phi) and a negative energy.
//
// The two differ only in the coupling and the sign of their rows in model/field_models.hpp.
#pragma once

#include "solver/fields/field_solver.hpp"
#include "solver/fields/poisson_solver.hpp"

namespace vlaskew {

class PotentialField : public FieldSolver {
 public:
  PotentialField(const Domain& domain, const Plasma& plasma, const Model& model);

  void solve(const State& at, const MomentRows& moments, const SumFields& sum) const override;
  void linearise(const Stage& stage, const State& direction, const Rows& change) const override;
  void solve_potential(const State& at, const SumSource& source, const Rows& field) const override;
  [[nodiscard]] Defects measure_defects(const MomentRows& moments, const Rows& field) const override;

 private:
  /// What the solve has yet to run of a source. With Boltzmann's electrons that is nothing.
  [[nodiscard]] SumSource screened(const SumSource& source, bool is_change) const;

  PoissonSolver poisson_;
  Rows defect_;  ///< not given for a classic run, whose output has no place for it
};

}  // namespace vlaskew
