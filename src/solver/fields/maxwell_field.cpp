#include "solver/fields/maxwell_field.hpp"

#include <utility>

#include "kernels/fields/maxwell.hpp"

namespace vlaskew {

MaxwellField::MaxwellField(const Domain& domain, const Plasma& plasma, const Model& model)
    : FieldSolver(domain, plasma, model,
                  {components, 1 + plasma.dimensions, 1, false, model.field.light_speed, true, true}),
      poisson_(domain, model, potential.source, potential.value, potential.field),
      defects_{domain.allocate("vlaskew::Fields::defect", 1), domain.allocate("vlaskew::Fields::defect", 1)},
      lacks_field_of_charge_(properties.has_walls && (model.initial == nullptr || model.initial->fields.empty())) {}

void MaxwellField::linearise(const Stage& /*stage*/, const State& direction, const Rows& change) const {
  add_external({direction.fields, {}, change, properties.inverse_light_speed()});
}

void MaxwellField::solve_potential(const State& /*at*/, const SumSource& source, const Rows& field) const {
  poisson_.solve(given(field) ? field : potential.field, PoissonSolver::Wanted::potential, source);
}

void MaxwellField::upload(const Snapshot& from, const State& to) {
  std::vector<double> scaled = from.fields;
  for (std::size_t i = scaled.size() / 2; i < scaled.size(); ++i) scaled[i] *= properties.light_speed;
  domain_.upload(to.fields, scaled.data(), Domain::Points::users);
  if (lacks_field_of_charge_) remove_divergence(to.fields, 0);
  // The repair leaves out the charge next to a wall, so the first field is found from all of it.
  if (std::exchange(lacks_field_of_charge_, false)) {
    plasma_.measure(to, plasma_.moments, 1);
    poisson_.solve(potential.field, PoissonSolver::Wanted::field, source_of(plasma_.moments));
    poisson_.add_correction(to.fields, 0);
  }
  restore_constraints(to);
}

void MaxwellField::restore_constraints(const State& state) const {
  constrain(state, {});
  remove_divergence(state.fields, first_magnetic);
}

void MaxwellField::download(const State& from, Snapshot& to) const {
  std::vector<double>& values = to.fields = std::vector<double>(components * domain_.user_points());
  domain_.download(values.data(), from.fields, Domain::Points::users);
  for (std::size_t i = values.size() / 2; i < values.size(); ++i) values[i] /= properties.light_speed;
}

void MaxwellField::rate(const Rows& fields, const Rows& antenna, const Update& update) const {
  domain_.device().for_each(domain_.box(components),
                            MaxwellRate{domain_.mesh(), properties.light_speed, plasma_.dimensions, plasma_.species,
                                        plasma_.moments, fields, antenna, update},
                            8);
}

void MaxwellField::correct_rate(const Boundaries& boundaries, int array, const Rows& fields,
                                const Update& update) const {
  boundaries.correct(array, fields, components, CorrectCurls{properties.light_speed, update});
}

void MaxwellField::constrain(const State& state, const std::function<void(const Rows& change)>& count) const {
  plasma_.measure(state, plasma_.moments, 1);
  domain_.device().for_each(domain_.box(), source_of(plasma_.moments));
  poisson_.find_correction(state.fields, 0, true);
  if (count) count(potential.field);
  poisson_.add_correction(state.fields, 0);
}

void MaxwellField::remove_divergence(const Rows& rows, int first) const {
  poisson_.find_correction(rows, first, false);
  poisson_.add_correction(rows, first);
}

FieldSolver::Defects MaxwellField::measure_defects(const MomentRows& moments, const Rows& field) const {
  poisson_.measure_gauss_defect(source_of(moments), field, defects_.electric);
  poisson_.subtract_divergence(field, first_magnetic, {}, defects_.magnetic);
  return defects_;
}

}  // namespace vlaskew
