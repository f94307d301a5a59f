// From a species' settings to its series.
#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "expression/formula.hpp"
#include "model/model.hpp"
#include "ranks/partition.hpp"

namespace vlaskew::input {

struct Task {
  const Model& model;
  const Model::Species& species;
  std::string key;                     ///< species.NAME
  Places grid;                         ///< all points
  std::function<void(double)> report;  ///< takes the share done
  Notices& warnings;
  const Partition& partition;  ///< the series is of this rank's points
  int threads = 1;

  [[nodiscard]] bool is_root() const { return model.formulation == Formulation::sqrt; }
  /// Those that are worth starting for this many coefficients.
  [[nodiscard]] int threads_for(std::size_t size) const { return size < std::size_t{1} << 17 ? 1 : threads; }
  /// The axis' own shift and scale, or else those of this mean velocity and thermal speed.
  [[nodiscard]] Basis basis(const VelocityAxis& axis, double mean, double spread) const;
};

struct Projected {
  Expansion series;
  double error = 0;                   ///< relative, in the L2 norm
  std::optional<Notice> remedy = {};  ///< where the cause of a large error is known
  /// For a Maxwellian, the bases that it would have if no shift or scale were given.
  std::vector<Basis> default_bases = {};
};

/// 1 plus the perturbations and the noise, at each point.
std::vector<double> density_waves(const Task& task);

/// That times the density or its profile.
std::vector<double> density_of_maxwellian(const Task& task);

Projected project_maxwellian(const Task& task);
Projected project_distribution(const Task& task);

}  // namespace vlaskew::input
