#include "solver/fields/bounded_potential_field.hpp"

namespace vlaskew {

BoundedPotentialField::BoundedPotentialField(const Domain& domain, const Plasma& plasma, const Model& model)
    : FieldSolver(domain, plasma, model,
                  {Electrodes::charge_rows(model), 1, static_cast<double>(model.field_traits().sign), true}),
      poisson_(domain, model, potential.source, potential.value, potential.field),
      electrodes_(domain, model, poisson_, boltzmann.get()) {
  energy.bounded = {potential.source, potential.value, electrodes_.energy};
  if (!model.is_classic()) defect_ = domain.allocate("vlaskew::Fields::defect", 1);
  if (properties.state_rows > 0) zeros_ = domain.allocate("vlaskew::Fields::zeros", properties.state_rows);
}

void BoundedPotentialField::start(const Snapshot& first) {
  FieldSolver::start(first);
  electrodes_.measure_capacitances();
}

void BoundedPotentialField::solve(const State& at, const MomentRows& moments, const SumFields& sum) const {
  solve_potential(at, source_of(moments), sum.own);
  add_external(sum);
}

void BoundedPotentialField::linearise(const Stage& /*stage*/, const State& direction, const Rows& change) const {
  SumSource source = source_of(plasma_.moments);
  source.fixed = {};
  find_source(source);
  electrodes_.solve(direction.fields, change, true);
}

void BoundedPotentialField::solve_potential(const State& at, const SumSource& source, const Rows& field) const {
  find_source(source);
  electrodes_.solve(at.fields, given(field) ? field : potential.field, false);
}

void BoundedPotentialField::upload(const Snapshot& from, const State& to) {
  if (given(to.fields)) electrodes_.upload(from.wall_charges, to.fields);
}

void BoundedPotentialField::download(const State& from, Snapshot& to) const {
  if (given(from.fields)) to.wall_charges = electrodes_.download(from.fields);
}

void BoundedPotentialField::rate(const Rows& /*fields*/, const Rows& /*antenna*/, const Update& update) const {
  domain_.device().for_each(domain_.box(properties.state_rows), ApplyUpdate{zeros_, update});
}

FieldSolver::Defects BoundedPotentialField::measure_defects(const MomentRows& moments, const Rows& field) const {
  if (given(defect_)) poisson_.measure_gauss_defect(all_charges(moments), field, defect_);
  return {defect_, {}};
}

}  // namespace vlaskew
