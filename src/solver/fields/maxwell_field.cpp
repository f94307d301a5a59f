#include "solver/fields/maxwell_field.hpp"

#include "kernels/fields/maxwell.hpp"

namespace vlaskew {

MaxwellField::MaxwellField(const Domain& domain, const Plasma& plasma, const Model& model)
    : FieldSolver(domain, plasma, model,
                  {components, 1 + plasma.dimensions, 1, false, model.field.light_speed, true, true}),
      poisson_(domain, potential.source, potential.value, potential.field),
      defects_{domain.allocate("vlaskew::Fields::defect", 1), domain.allocate("vlaskew::Fields::defect", 1)} {}

void MaxwellField::linearise(const Stage& /*stage*/, const State& direction, const Rows& change) const {
  add_external({direction.fields, {}, change, properties.inverse_light_speed()});
}

void MaxwellField::solve_potential(const SumSource& source, const Rows& field) const {
  poisson_.solve(given(field) ? field : potential.field, PoissonSolver::Wanted::potential, source);
}

void MaxwellField::upload(const std::vector<double>& values, const State& to) const {
  std::vector<double> scaled = values;
  for (std::size_t i = scaled.size() / 2; i < scaled.size(); ++i) scaled[i] *= properties.light_speed;
  domain_.upload(to.fields, scaled.data(), Domain::Points::users);
  constrain(to, {});
  remove_divergence(to.fields, first_magnetic);
}

std::vector<double> MaxwellField::download(const State& from) const {
  std::vector<double> values(components * domain_.user_points());
  domain_.download(values.data(), from.fields, Domain::Points::users);
  for (std::size_t i = values.size() / 2; i < values.size(); ++i) values[i] /= properties.light_speed;
  return values;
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
