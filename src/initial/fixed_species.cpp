#include "initial/fixed_species.hpp"

#include "initial/initial_species.hpp"
#include "vlaskew/axes.hpp"

namespace vlaskew::input {

std::vector<double> fixed_density(const Model& model, const Model::Species& species) {
  const GridPlaces grid(model.space.axes);
  Notices ignored;
  return density_of_maxwellian({model, species, species.key(), grid.at(), [](double /*share*/) {}, ignored,
                                Partition(model.space.axes, nullptr)});
}

std::vector<double> fixed_source(const Model& model) {
  std::vector<double> source(model.space.point_count());
  for (const Model::Species& species : model.fixed_species) {
    const std::vector<double> density = fixed_density(model, species);
    const double coupling = model.coupling(species);
    for (std::size_t j = 0; j < source.size(); ++j) source[j] += coupling * density[j];
  }
  return source;
}

}  // namespace vlaskew::input
