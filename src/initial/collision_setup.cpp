#include "initial/collision_setup.hpp"

#include <fmt/core.h>

#include <cmath>

#include "basis/gaussian_tail.hpp"
#include "basis/hermite.hpp"
#include "initial/initial_species.hpp"
#include "inspection/inspection.hpp"
#include "inspection/measures.hpp"
#include "vlaskew/axes.hpp"
#include "vlaskew/limits.hpp"

namespace vlaskew::input {
namespace {

/// The moments of a species at all points of the grid.
struct LocalMaxwellians {
  std::vector<double> density;
  std::vector<std::vector<double>> mean;  ///< of xi, along each axis
  std::vector<double> theta;              ///< the temperature over the mass
};

LocalMaxwellians local_maxwellians(const Expansion& series, Formulation formulation, const Partition& partition) {
  const auto moment = [&](std::size_t axis, int power) {
    return partition.whole_values(local_moment(series, formulation, axis, power));
  };
  const std::vector<Basis> bases = axes_of(series);
  LocalMaxwellians local{moment(0, 0), {}, {}};
  local.theta.resize(local.density.size());
  for (std::size_t a = 0; a < bases.size(); ++a) {
    std::vector<double>& mean = local.mean.emplace_back(moment(a, 1));
    const std::vector<double> square = moment(a, 2);
    for (std::size_t j = 0; j < mean.size(); ++j) {
      if (!(local.density[j] > 0)) continue;
      mean[j] /= local.density[j];
      local.theta[j] += std::pow(bases[a].scale, 2) * (square[j] / local.density[j] - mean[j] * mean[j]) /
                        static_cast<double>(bases.size());
    }
  }
  return local;
}

/// The edge term of an SW series along one axis, times the density: the part that its last even mode has in the
/// second velocity moment (see basis/gaussian_tail.hpp).
std::vector<double> edge_along(const Expansion& series, std::size_t axis, const Partition& partition) {
  const std::vector<Basis> bases = axes_of(series);
  const std::size_t modes = mode_count(series), points = series.coefficients.size() / modes;
  const int last = (bases[axis].modes - 1) / 2 * 2;
  std::vector<std::vector<double>> integrals;
  integrals.reserve(bases.size());
  for (const Basis& basis : bases) integrals.push_back(mode_integrals(basis.modes, 0));
  std::vector<double> edge(points);
  for (std::size_t mode = 0; mode < modes; ++mode) {
    double weight = last + 1;
    for (std::size_t a = 0, rest = mode; a < bases.size(); rest /= bases[a++].modes) {
      const auto n = static_cast<int>(rest % bases[a].modes);
      weight *= a == axis && n != last ? 0 : bases[a].scale * integrals[a][n];
    }
    for (std::size_t j = 0; j < points && weight != 0; ++j)
      edge[j] += weight * series.coefficients[mode * points + j];
  }
  return partition.whole_values(std::move(edge));
}

void require_held_maxwellian(const Model& model, const Model::Species& species, const Expansion& series,
                             const Partition& partition) {
  const std::string key = species.key();
  const std::vector<Axis> axes = model.space.axes;
  // Only the shares of the frequencies matter here, and collisions between species are everywhere.
  std::vector<double> frequency(point_count(axes), model.mixes(species) ? 1 : 0);
  for (const RateTraits& row : rate_table) {
    if (!row.is_collision) continue;
    const std::vector<double> values = rate_values(species.rate(row.kind), key + "." + row.key, axes);
    for (std::size_t j = 0; j < values.size(); ++j) frequency[j] += values[j];
  }
  const LocalMaxwellians local = local_maxwellians(series, model.formulation, partition);
  const std::vector<Basis> bases = axes_of(series);
  const double widening = model.formulation == Formulation::sqrt ? std::sqrt(2.0) : 1.0;
  for (std::size_t a = 0; a < bases.size(); ++a) {
    const Basis& basis = bases[a];
    const bool has_edge = model.formulation == Formulation::sw && !species.by_degree() && a < axes.size() &&
                          basis.modes >= least_modes_for_edge;
    const std::vector<double> edge =
        has_edge ? edge_along(series, a, partition) : std::vector<double>(frequency.size());
    const auto is_smooth = [&](std::size_t j) {
      return std::abs(edge[j]) * basis.scale * basis.scale < largest_edge * local.density[j] * local.theta[j];
    };
    double all = 0, missed = 0, most = 0;
    std::size_t worst = 0;
    for (std::size_t j = 0; j < local.density.size(); ++j) {
      const double collisions = std::max(local.density[j], 0.0) * frequency[j];
      all += collisions;
      if (is_smooth(j) && holds_gaussian(basis.modes, std::abs(local.mean[a][j]),
                                         widening * std::sqrt(local.theta[j]) / basis.scale))
        continue;
      missed += collisions;
      if (collisions > most) worst = j;
      most = std::max(most, collisions);
    }
    if (missed <= 0.01 * all) continue;
    const double speed = std::sqrt(std::max(local.theta[worst], 0.0));
    const std::string cause =
        is_smooth(worst)
            ? fmt::format(
                  "it has the thermal speed {:.3g} and the mean velocity {:.3g}; raise the modes, or set {}.scale "
                  "near {:.3g} and the shift near that velocity",
                  speed, basis.shift + basis.scale * local.mean[a][worst], key, widening * speed)
            : fmt::format(
                  "the last modes hold too much to give a temperature; raise the modes, or set {}.scale near the "
                  "lowest thermal speed",
                  key);
    throw InputError(key + ".modes",
                     fmt::format("{} modes of scale {:.3g} and shift {:.3g}{} cannot hold the Maxwellian that "
                                 "collisions lead to: at {} {}",
                                 basis.modes, basis.scale, basis.shift,
                                 bases.size() > 1 ? fmt::format(" along {}", "xyz"[a]) : "",
                                 describe(place_of(GridPlaces(axes).at(), worst), axes.size()), cause),
                     Notice::Kind::too_few_modes);
  }
}

}  // namespace

std::vector<double> rate_values(const Rate& rate, const std::string& key, const std::vector<Axis>& axes) {
  if (!rate.profile) return std::vector<double>(point_count(axes), rate.value);
  const GridPlaces grid(axes);
  std::vector<double> values = values_at(rate.profile, grid.at());
  const double round_off = 1e-14 * std::min(largest_size(values), limits::magnitude);
  for (std::size_t j = 0; j < values.size(); ++j) {
    if (!(values[j] >= -round_off && values[j] <= limits::magnitude)) {
      throw InputError(key, fmt::format("is {} at {}, but must be finite and not negative", values[j],
                                        describe(place_of(grid.at(), j), axes.size())));
    }
    values[j] = std::max(values[j], 0.0);
  }
  return values;
}

void inspect_rates(const Model& model, Notices& warnings) {
  for (const Model::Species& species : model.species) {
    for (const RateTraits& row : rate_table) {
      const std::string key = species.key() + "." + row.key;
      const Rate& rate = species.rate(row.kind);
      if (rate.profile && largest_size(rate_values(rate, key, model.space.axes)) == 0)
        warnings.push_back(
            {Notice::Kind::doubtful_input, key, key + " is zero at every point of the grid, so it has no effect."});
    }
  }
}

void require_held_maxwellians(const Model& model, const Snapshot& start, const Partition& partition) {
  for (std::size_t s = 0; s < model.species.size(); ++s) {
    if (model.collides(model.species[s]))
      require_held_maxwellian(model, model.species[s], start.species[s], partition);
  }
}

}  // namespace vlaskew::input
