#include "vlaskew/snapshot.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "basis/hermite.hpp"
#include "basis/series.hpp"
#include "vlaskew/errors.hpp"

namespace vlaskew {
namespace {

void require_consistent(const Snapshot& snapshot) {
  for (const Expansion& species : snapshot.species) {
    if (species.modes < 1 || snapshot.points < 1 || !(species.scale > 0) ||
        species.coefficients.size() != static_cast<std::size_t>(species.modes) * snapshot.points) {
      throw InputError(
          fmt::format("species '{}' needs a positive scale and {} x {} coefficients, but has {} and {}",
                      species.name, species.modes, snapshot.points, species.scale, species.coefficients.size()));
    }
  }
}

Expansion square(const Expansion& root, int points, int modes, double scale) {
  // In the new xi, the square of the series times psi_m is a polynomial times exp(-(ratio^2 + 1/2) xi^2).
  const double ratio = scale / root.scale;
  const double spread = 1 / std::sqrt(ratio * ratio + 0.5);
  const auto rule = gauss_hermite<double>(root.modes + modes / 2);
  Expansion result{root.name, modes, root.shift, scale,
                   std::vector<double>(static_cast<std::size_t>(modes) * points)};
  std::vector<double> values(points);
  for (std::size_t i = 0; i < rule.nodes.size(); ++i) {
    evaluate_series(root, ratio * spread * rule.nodes[i], values);
    for (double& value : values) value *= value;
    add_projection(result, spread * rule.nodes[i], spread * rule.weights[i], values);
  }
  return result;
}

}  // namespace

std::vector<double> distribution(const Snapshot& snapshot, const std::vector<double>& velocities) {
  require_consistent(snapshot);
  std::vector<double> f(snapshot.species.size() * snapshot.points * velocities.size());
  std::vector<double> values(snapshot.points);
  for (std::size_t s = 0; s < snapshot.species.size(); ++s) {
    const Expansion& species = snapshot.species[s];
    for (std::size_t i = 0; i < velocities.size(); ++i) {
      if (std::isnan(velocities[i])) throw InputError("a velocity is not a number");
      evaluate_series(species, (velocities[i] - species.shift) / species.scale, values);
      for (int j = 0; j < snapshot.points; ++j) {
        f[(s * snapshot.points + j) * velocities.size() + i] =
            snapshot.formulation == Formulation::sqrt ? values[j] * values[j] : values[j];
      }
    }
  }
  return f;
}

Snapshot convert_to_sw(const Snapshot& snapshot, std::optional<int> modes, std::optional<double> scale) {
  require_consistent(snapshot);
  if (snapshot.formulation != Formulation::sqrt) throw InputError("the coefficients are already in the SW form");
  if (modes && *modes < 1) throw InputError("modes", "must be at least 1");
  if (scale && !(*scale > 0 && std::isfinite(*scale))) throw InputError("scale", "must be positive and finite");
  Snapshot result{snapshot.time, Formulation::sw, snapshot.length, snapshot.points, {}};
  for (const Expansion& root : snapshot.species) {
    result.species.push_back(square(root, snapshot.points, modes.value_or(2 * root.modes - 1),
                                    scale.value_or(root.scale / std::sqrt(2.0))));
  }
  return result;
}

}  // namespace vlaskew
