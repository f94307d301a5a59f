#include "settings/forces.hpp"

#include <algorithm>
#include <cmath>

#include "inspection/measures.hpp"
#include "settings/sheaths.hpp"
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
  if (model.is_hybrid()) return 0;
  double squared = 0;
  for (const Model::Species& species : model.species)
    squared += model.coupling(species) * model.coupling(species) * species.density / species.mass;
  return std::sqrt(squared);
}

double unscreened_share(const Model& model, double wavenumber) {
  if (!model.field.boltzmann) return 1;
  double charge = 0;
  for (const Model::Species& species : model.species)
    charge += species.charge * input::largest_density(model, species);
  const double squared = wavenumber * wavenumber * model.field.boltzmann->temperature;
  return charge > 0 ? squared / (squared + charge) : 1;
}

double largest_magnetic_field(const Model& model) {
  // A state of which this rank has only a part is left out, since all ranks must find the same field.
  const bool has_state = model.initial != nullptr && !model.initial->fields.empty() && model.initial->part.empty();
  std::vector<Axis> box = has_state ? axes_of(*model.initial) : model.space.axes;
  for (Axis& axis : box) axis.points = has_state ? axis.points : box.size() < 3 ? 64 : 32;
  const GridPlaces grid(box);
  const Places places = grid.at(model.start_time());
  std::vector<double> sizes(places.count);
  for (std::size_t a = 0; a < 3; ++a) {
    const std::vector<double> external = input::values_at(model.field.external_magnetic[a], places);
    const std::vector<double> own =
        input::values_at(model.initial == nullptr ? model.field.initial_magnetic[a] : Function(), places);
    for (std::size_t j = 0; j < sizes.size(); ++j) {
      const double value = external[j] + (has_state ? model.initial->fields[(3 + a) * sizes.size() + j] : own[j]);
      if (std::isfinite(value)) sizes[j] = std::hypot(sizes[j], value);
    }
  }
  return input::largest_size(sizes);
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
