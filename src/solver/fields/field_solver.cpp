#include "solver/fields/field_solver.hpp"

#include <stdexcept>

#include "initial/fixed_species.hpp"
#include "solver/fields/hybrid_field.hpp"
#include "solver/fields/maxwell_field.hpp"
#include "solver/fields/no_field.hpp"
#include "solver/fields/potential_field.hpp"

namespace vlaskew {
namespace {

Rows upload_fixed_source(const Domain& domain, const Model& model) {
  if (model.fixed_species.empty()) return {};
  Rows rows = domain.allocate_constant("vlaskew::Fields::fixed_source", 1);
  if (!domain.device().dry())
    domain.upload(rows, domain.partition().own_values(input::fixed_source(model)).data(), Domain::Points::users);
  return rows;
}

}  // namespace

FieldSolver::FieldSolver(const Domain& domain, const Plasma& plasma, const Model& model, const Properties& own)
    : properties(own),
      potential{domain.allocate("vlaskew::Fields::source", 1), domain.allocate("vlaskew::Fields::potential", 1),
                domain.allocate("vlaskew::Fields::gradient", domain.mesh().dimensions)},
      fixed_source(upload_fixed_source(domain, model)),
      domain_(domain),
      plasma_(plasma) {}

Rows FieldSolver::allocate(const char* label) const {
  return properties.lies_in_state ? Rows()
                                  : domain_.allocate(label, properties.light_speed > 0 ? 6 : plasma_.dimensions);
}

void FieldSolver::add_external(const SumFields& sum) const {
  if (given(sum.total)) domain_.device().for_each(domain_.box(static_cast<Index>(sum.total.extent(1))), sum);
}

std::unique_ptr<FieldSolver> make_field_solver(const Domain& domain, const Plasma& plasma, const Model& model) {
  switch (model.field.model) {
    case FieldModel::poisson:
    case FieldModel::gravity:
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
