#include "initial/initial_species.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "basis/total_degree.hpp"
#include "ranks/collective.hpp"
#include "vlaskew/axes.hpp"

namespace vlaskew::input {
namespace {

ProjectedSpecies project_by_degree(const ProjectionTask& task) {
  if (!task.species.distribution) return project_maxwellian(task);
  ProjectedSpecies result = project_distribution(task);
  const std::vector<double>& values = result.series.coefficients;
  Ranks* const ranks = task.partition.ranks();
  const double norm = sum_over(ranks, std::inner_product(values.begin(), values.end(), values.begin(), 0.0));
  result.error = std::hypot(result.error, std::sqrt(sum_over(ranks, cut_to_degree(result.series)) / norm));
  return result;
}

}  // namespace

// The one scale of a truncation by degree is by default the root mean square of those that a box would have.
ProjectedSpecies project(const ProjectionTask& task) {
  if (!task.species.by_degree())
    return task.species.distribution ? project_distribution(task) : project_maxwellian(task);
  const std::size_t earlier_warnings = task.warnings.size();
  ProjectedSpecies result = project_by_degree(task);
  result.default_bases.clear();
  const std::vector<Basis> bases = axes_of(result.series);
  if (std::all_of(bases.begin(), bases.end(), [&](const Basis& basis) { return basis.scale == bases[0].scale; }))
    return result;

  double squares = 0;
  for (const Basis& basis : bases) squares += basis.scale * basis.scale;
  Model::Species species = task.species;
  for (VelocityAxis& axis : species.axes) axis.scale = std::sqrt(squares / static_cast<double>(bases.size()));
  task.warnings.resize(earlier_warnings);
  result = {};
  return project(
      {task.model, species, task.key, task.grid, task.report, task.warnings, task.partition, task.threads});
}

ProjectedSpecies project_in(const Model& model, Model::Species species, const std::string& key,
                            const std::vector<Basis>& bases, const Partition& partition) {
  for (std::size_t a = 0; a < species.axes.size(); ++a) {
    species.axes[a].shift = bases[a].shift;
    species.axes[a].scale = bases[a].scale;
  }
  const GridPlaces grid(model.space.axes);
  Notices ignored;
  return project({model, species, key, grid.at(), [](double /*share*/) {}, ignored, partition});
}

}  // namespace vlaskew::input
