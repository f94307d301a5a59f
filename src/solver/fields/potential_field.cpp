#include "solver/fields/potential_field.hpp"

namespace vlaskew {

PotentialField::PotentialField(const Domain& domain, const Plasma& plasma, const Model& model)
    : FieldSolver(domain, plasma, model, {0, 1, static_cast<double>(model.field_traits().sign), true}),
      poisson_(domain, model, potential.source, potential.value, potential.field) {
  if (!model.is_classic()) defect_ = domain.allocate("vlaskew::Fields::defect", 1);
}

SumSource PotentialField::screened(const SumSource& source, bool is_change) const {
  if (!boltzmann) return source;
  find_source(source);
  boltzmann->screen(potential.source, is_change);
  return {};
}

void PotentialField::solve(const State& /*at*/, const MomentRows& moments, const SumFields& sum) const {
  poisson_.solve(sum.own, PoissonSolver::Wanted::field, screened(source_of(moments), false), sum);
}

void PotentialField::linearise(const Stage& /*stage*/, const State& /*direction*/, const Rows& change) const {
  SumSource source = source_of(plasma_.moments);
  source.fixed = {};
  poisson_.solve(change, PoissonSolver::Wanted::field, screened(source, true));
}

void PotentialField::solve_potential(const State& /*at*/, const SumSource& source, const Rows& field) const {
  poisson_.solve(given(field) ? field : potential.field, PoissonSolver::Wanted::potential, screened(source, false));
}

FieldSolver::Defects PotentialField::measure_defects(const MomentRows& moments, const Rows& field) const {
  if (given(defect_)) poisson_.measure_gauss_defect(all_charges(moments), field, defect_);
  return {defect_, {}};
}

}  // namespace vlaskew
