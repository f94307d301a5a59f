#include "settings/forces.hpp"

#include <algorithm>
#include <cmath>

#include "inspection/measures.hpp"
#include "vlaskew/axes.hpp"

namespace vlaskew {

bool has_magnetic_field(const Model& model) {
  return model.field_traits().is_electromagnetic() || is_set(model.field.external_magnetic);
}

bool feels_force_in_uniform_plasma(const Model& model, const Model::Species& species, std::size_t axis) {
  const bool has_electric_field = model.field_traits().is_electromagnetic() || model.field.external_electric[axis];
  const VectorFunction& magnetic = model.field.external_magnetic;
  const bool gyrates = species.magnetised && (magnetic[(axis + 1) % 3] || magnetic[(axis + 2) % 3]);
  return species.acceleration[axis] || (species.charge != 0 && (has_electric_field || gyrates));
}

bool feels_force(const Model& model, const Model::Species& species, std::size_t axis) {
  return (model.coupling(species) != 0 && axis < model.space.axes.size()) ||
         feels_force_in_uniform_plasma(model, species, axis);
}

double collective_frequency(const Model& model) {
  double squared = 0;
  for (const Model::Species& species : model.species)
    squared += model.coupling(species) * model.coupling(species) * species.density / species.mass;
  return std::sqrt(squared);
}

double largest_gyrofrequency(const Model& model) {
  const GridPlaces grid(model.space.axes);
  double field = 0, charge_over_mass = 0;
  for (const Function& component : model.field.external_magnetic)
    field = std::hypot(field, input::largest_size(input::values_at(component, grid.at(model.start_time()))));
  for (const Model::Species& species : model.species) {
    if (species.magnetised) charge_over_mass = std::max(charge_over_mass, std::abs(species.charge / species.mass));
  }
  return charge_over_mass * field;
}

}  // namespace vlaskew
