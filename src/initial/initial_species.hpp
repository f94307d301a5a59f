// From a species' initial distribution to its Hermite series.
#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "expression/formula.hpp"
#include "model/model.hpp"
#include "ranks/partition.hpp"
#include "vlaskew/errors.hpp"

namespace vlaskew::input {

/// What the projection of one species needs.
struct ProjectionTask {
  const Model& model;
  const Model::Species& species;
  std::string key;                     ///< species.NAME
  Places grid;                         ///< all points
  std::function<void(double)> report;  ///< is called with the share of the work that is done
  Notices& warnings;
  const Partition& partition;  ///< the series is of this rank's points
  int threads = 1;

  [[nodiscard]] bool square_root() const { return model.square_root(); }
  /// The number of threads that are worth starting for this many coefficients.
  [[nodiscard]] int threads_for(std::size_t size) const { return size < std::size_t{1} << 17 ? 1 : threads; }
  /// The axis' own shift and scale, or else those of this mean velocity and thermal speed.
  [[nodiscard]] Basis basis(const VelocityAxis& axis, double mean, double spread) const;
};

struct ProjectedSpecies {
  Expansion series;
  double error = 0;                   ///< relative, in the L2 norm
  std::optional<Notice> remedy = {};  ///< where the cause of a large error is known
  /// For a Maxwellian, the bases that it would have if no shift or scale were given.
  std::vector<Basis> default_bases = {};
};

/// Thrown for a `distribution` that is nowhere positive.
class EmptyDistribution : public InputError {
 public:
  using InputError::InputError;
};

/// The factor on the density at each point: 1, plus the perturbations and the noise.
std::vector<double> perturbation_factor(const ProjectionTask& task);

/// The density or its profile, times that factor.
std::vector<double> density_of_maxwellian(const ProjectionTask& task);

/// Either of the last two here, as the species needs, with its truncation.
ProjectedSpecies project(const ProjectionTask& task);
/// The same in given bases, and without warnings. Its errors name `key`.
ProjectedSpecies project_in(const Model& model, Model::Species species, const std::string& key,
                            const std::vector<Basis>& bases, const Partition& partition);

ProjectedSpecies project_maxwellian(const ProjectionTask& task);
ProjectedSpecies project_distribution(const ProjectionTask& task);

}  // namespace vlaskew::input
