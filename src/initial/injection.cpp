#include "initial/injection.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "expression/formula.hpp"
#include "inspection/measures.hpp"
#include "model/given_fields.hpp"
#include "vlaskew/axes.hpp"
#include "vlaskew/errors.hpp"

namespace vlaskew::input {
namespace {

Function thermal_speed_of(const Function& temperature, double mass) {
  Function speed;
  speed.evaluate_at = [temperature, mass](const Places& places, double* values) {
    temperature.sample(places, values);
    for (std::size_t i = 0; i < places.count; ++i)
      values[i] = std::copysign(std::sqrt(std::abs(values[i]) / mass), values[i]);
  };
  return speed;
}

Feed feed_of(std::string key, Model::Species species, const Injection& maxwellian, std::vector<Axis> grid) {
  species.density = 1;
  species.perturbations = {{}};
  species.profiles = {};
  species.distribution = {};
  species.noise.reset();
  for (std::size_t a = 0; a < species.axes.size(); ++a) {
    const Varying &temperature = maxwellian.temperature[a], &drift = maxwellian.drift[a];
    species.axes[a].drift = drift.value;
    species.profiles.drift[a] = drift.profile;
    if (temperature.profile) {
      species.profiles.thermal_speed[a] = thermal_speed_of(temperature.profile, species.mass);
    } else {
      species.axes[a].thermal_speed = std::sqrt(temperature.value / species.mass);
    }
  }
  return {std::move(key), std::move(species), std::move(grid)};
}

Feed feed_of(const Model& model, const Model::Species& species, const PlacedWall& wall, const Emitter& emitter) {
  return feed_of(wall.key_of(emitter), species, emitter.maxwellian, face_of(model.space.axes, wall.place));
}

/// Projects on the feed's own grid.
ProjectedSpecies series_of(Model model, const Feed& feed, const std::vector<Basis>& bases,
                           const Partition& partition) {
  model.space.axes = feed.grid;
  return project_in(model, feed.maxwellian, feed.key, bases, partition);
}

void require_usable(const Drive& drive, double time) {
  const GridPlaces grid(drive.grid);
  const std::vector<double> values = values_at(drive.function, grid.at(time));
  for (std::size_t j = 0; j < values.size(); ++j) {
    if (std::isfinite(values[j]) && (!drive.is_density || values[j] >= least_density)) continue;
    throw InputError(drive.key, fmt::format("is {} at {}, t = {:.6g}, but must be finite{}", values[j],
                                            describe(place_of(grid.at(), j), drive.grid.size()), time,
                                            drive.is_density ? " and not negative" : ""));
  }
}

}  // namespace

std::vector<Feed> feeds_of(const Model& model, const Model::Species& species) {
  std::vector<Feed> feeds;
  for (const PlacedWall& wall : walls_of(model.space)) {
    if (const Emitter* emitter = wall.emitter_of(species)) feeds.push_back(feed_of(model, species, wall, *emitter));
  }
  if (species.source)
    feeds.push_back(feed_of(species.key() + ".source", species, species.source->maxwellian, model.space.axes));
  return feeds;
}

Model::Species with_default_frames(const Model& model, Model::Species species) {
  const std::vector<Feed> feeds = species.starts_empty() ? feeds_of(model, species) : std::vector<Feed>();
  for (std::size_t a = 0; a < species.axes.size(); ++a) {
    if (is_reflected(model.space, a)) species.axes[a].shift = 0;
    if (feeds.empty()) continue;
    const Model::Species& fed = feeds[0].maxwellian;
    const GridPlaces grid(feeds[0].grid);
    const auto mean = [&](const Function& profile, double number) {
      return profile ? mean_of(values_at(profile, grid.at())) : number;
    };
    const double drift = mean(fed.profiles.drift[a], fed.axes[a].drift),
                 speed = mean(fed.profiles.thermal_speed[a], fed.axes[a].thermal_speed);
    // Projecting the feed names a profile that cannot be used.
    if (!std::isfinite(drift + speed) || speed <= 0) continue;
    species.axes[a].drift = drift;
    species.axes[a].thermal_speed = speed;
    species.profiles.drift[a] = species.profiles.thermal_speed[a] = {};
  }
  return species;
}

ProjectedSpecies emitted_series(const Model& model, const Model::Species& species, const PlacedWall& wall,
                                const Emitter& emitter, const std::vector<Basis>& bases) {
  const Feed feed = feed_of(model, species, wall, emitter);
  return series_of(model, feed, bases, {feed.grid, nullptr});
}

ProjectedSpecies source_series(const Model& model, const Model::Species& species, const std::vector<Basis>& bases,
                               const Partition& partition) {
  ProjectedSpecies result = series_of(model, feeds_of(model, species).back(), bases, partition);
  std::vector<double> factors = local_moment(result.series, model.formulation);
  for (double& factor : factors) factor = factor > 0 ? std::pow(factor, model.square_root() ? -0.5 : -1) : 0;
  std::vector<double>& coefficients = result.series.coefficients;
  for (std::size_t i = 0; i < coefficients.size(); ++i) coefficients[i] *= factors[i % factors.size()];
  return result;
}

std::vector<double> open_inflow(const Model& model, const Model::Species& species, const PlacedWall& wall,
                                const std::vector<Basis>& bases) {
  const Feed feed{species.key(), species, face_of(model.space.axes, wall.place)};
  try {
    return series_of(model, feed, bases, {feed.grid, nullptr}).series.coefficients;
  } catch (const EmptyDistribution&) {
    return std::vector<double>(species.mode_count() * point_count(feed.grid));
  }
}

bool is_given_as_code(const Model::Species& species) {
  const auto is_code = [](const Function& function) { return function && function.text.empty(); };
  const auto any_code = [&](const VectorFunction& all) { return std::any_of(all.begin(), all.end(), is_code); };
  const Profiles& profiles = species.profiles;
  return is_code(species.distribution) || is_code(profiles.density) || any_code(profiles.drift) ||
         any_code(profiles.thermal_speed);
}

bool are_same(const std::vector<Basis>& one, const std::vector<Basis>& other) {
  return std::equal(one.begin(), one.end(), other.begin(), other.end(), [](const Basis& a, const Basis& b) {
    return a.modes == b.modes && a.shift == b.shift && a.scale == b.scale;
  });
}

void inspect_feeds(const Model& model, const Snapshot& start, const Partition& partition, Notices& warnings) {
  for (const Drive& drive : drives_of(model)) require_usable(drive, model.start_time());
  for (std::size_t s = 0; s < std::min(model.species.size(), start.species.size()) && model.watched; ++s) {
    const Model::Species& species = model.species[s];
    for (const Feed& feed : feeds_of(model, species)) {
      const bool fills_box = point_count(feed.grid) == partition.whole_count();
      const double error =
          series_of(model, feed, axes_of(start.species[s]), fills_box ? partition : Partition(feed.grid, nullptr))
              .error;
      const std::string text = fmt::format(
          "the projection error of its Maxwellian is {:.1e}; raise {}.modes, or give it a shift and a scale that "
          "hold these particles too",
          error, species.key());
      // Beyond this, what enters is another distribution altogether.
      if (error > 0.5) throw InputError(feed.key, text, Notice::Kind::basis_unsuited);
      if (error > (species.axes.size() == 1 ? 1e-3 : 1e-2))
        warnings.push_back(
            {Notice::Kind::projection_error, species.key() + ".modes", feed.key + ": " + text + "."});
    }
  }
}

}  // namespace vlaskew::input
