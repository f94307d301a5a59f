#include "solver/fields/field_solver.hpp"

#include <stdexcept>

#include "initial/fixed_species.hpp"
#include "initial/net_charge.hpp"
#include "solver/fields/bounded_potential_field.hpp"
#include "solver/fields/hybrid_field.hpp"
#include "solver/fields/maxwell_field.hpp"
#include "solver/fields/no_field.hpp"
#include "solver/fields/potential_field.hpp"

namespace vlaskew {
namespace {

FieldSolver::Properties with_walls(FieldSolver::Properties properties, const Model& model) {
  properties.has_walls = model.space.has_walls();
  return properties;
}

Rows upload_fixed_source(const Domain& domain, const Model& model) {
  if (model.fixed_species.empty() && !input::may_have_background(model)) return {};
  Rows rows = domain.allocate_constant("vlaskew::Fields::fixed_source", 1);
  if (!domain.device().dry())
    domain.upload(rows, domain.partition().own_values(input::fixed_source(model)).data(), Domain::Points::users);
  return rows;
}

}  // namespace

FieldSolver::FieldSolver(const Domain& domain, const Plasma& plasma, const Model& model, const Properties& own)
    : properties(with_walls(own, model)),
      potential{domain.allocate("vlaskew::Fields::source", 1), domain.allocate("vlaskew::Fields::potential", 1),
                domain.allocate("vlaskew::Fields::gradient", domain.mesh().dimensions)},
      fixed_source(upload_fixed_source(domain, model)),
      boltzmann(model.field.boltzmann ? std::make_unique<BoltzmannSolver>(domain, model) : nullptr),
      domain_(domain),
      plasma_(plasma),
      model_(model) {
  if (boltzmann) energy.fluid = boltzmann->energy;
}

void FieldSolver::start(const Snapshot& first) {
  if (input::may_have_background(model_))
    set_background(input::background_of_walls(model_, first, domain_.partition()));
}

void FieldSolver::set_background(double charge) {
  background_ = charge;
  std::vector<double> values = domain_.partition().own_values(input::fixed_source(model_));
  for (double& value : values) value += charge;
  domain_.upload(fixed_source, values.data(), Domain::Points::users);
}

Rows FieldSolver::allocate(const char* label) const {
  return properties.lies_in_state ? Rows()
                                  : domain_.allocate(label, properties.light_speed > 0 ? 6 : plasma_.dimensions);
}

void FieldSolver::add_external(const SumFields& sum) const {
  if (given(sum.total)) domain_.device().for_each(domain_.box(static_cast<Index>(sum.total.extent(1))), sum);
}

void FieldSolver::find_source(const SumSource& source) const {
  if (given(source.out))
    domain_.device().for_each(domain_.box(), source, Index{plasma_.species_count} * source.moments.chunks);
}

SumSource FieldSolver::all_charges(const MomentRows& moments) const {
  SumSource source = source_of(moments);
  source.adds = boltzmann != nullptr;
  if (boltzmann) boltzmann->set_charge(source.out);
  return source;
}

std::unique_ptr<FieldSolver> make_field_solver(const Domain& domain, const Plasma& plasma, const Model& model) {
  switch (model.field.model) {
    case FieldModel::poisson:
    case FieldModel::gravity:
      if (model.space.has_walls()) return std::make_unique<BoundedPotentialField>(domain, plasma, model);
      return std::make_unique<PotentialField>(domain, plasma, model);
    case FieldModel::maxwell:
      return std::make_unique<MaxwellField>(domain, plasma, model);
    case FieldModel::hybrid:
      return std::make_unique<HybridField>(domain, plasma, model);
    case FieldModel::none:
      return std::make_unique<NoField>(domain, plasma, model);
  }
  throw std::logic_error("a field model has no solver");
}

}  // namespace vlaskew
