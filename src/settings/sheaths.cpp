#include "settings/sheaths.hpp"

#include <algorithm>

#include "initial/injection.hpp"
#include "inspection/measures.hpp"
#include "model/given_fields.hpp"
#include "model/walls.hpp"
#include "vlaskew/axes.hpp"

namespace vlaskew::input {
namespace {

/// The finite values on a coarse copy of a grid.
std::vector<double> coarse_values(const Varying& given, std::vector<Axis> grid, double time) {
  if (!given.profile) return {given.value};
  for (Axis& axis : grid) axis.points = axis.points > 1 ? std::array{64, 16, 8}.at(grid.size() - 1) : 1;
  std::vector<double> values = values_at(given.profile, GridPlaces(grid).at(time));
  values.erase(std::remove_if(values.begin(), values.end(), [](double value) { return !std::isfinite(value); }),
               values.end());
  return values;
}

/// Both ends of the run, and times spread over it.
std::vector<double> spread_times(const Model& model) {
  std::vector<double> times = {model.start_time(), model.time.end};
  for (std::size_t i = 0; i < 30; ++i) times.push_back(model.start_time() + quasirandom(i, 0) * model.duration());
  return times;
}

double largest_in_run(const Model& model, const Varying& given, const std::vector<Axis>& grid) {
  double largest = 0;
  for (const double time : spread_times(model))
    largest = std::max(largest, largest_size(coarse_values(given, grid, time)));
  return largest;
}

double thermal_speed_on(const Model::Species& species, const std::vector<Axis>& grid) {
  return largest_size(coarse_values({species.axes[0].thermal_speed, species.profiles.thermal_speed[0]}, grid, 0));
}

}  // namespace

double wall_voltage(const Model& model) {
  double largest = 0;
  for (const double time : spread_times(model)) {
    // Boltzmann's electrons hold the plasma near the potential 0.
    double least = model.field.boltzmann ? 0 : HUGE_VAL, most = -least;
    for (const PlacedWall& own : walls_of(model.space)) {
      if (electrode_of(model, own.wall) != WallPotential::given) continue;
      for (const double value : coarse_values(own.wall.potential, face_of(model.space.axes, own.place), time)) {
        least = std::min(least, value);
        most = std::max(most, value);
      }
    }
    largest = std::max(largest, most - least);
  }
  return largest;
}

double fed_density(const Model& model, const Model::Species& species) {
  double density = 0;
  for (const PlacedWall& own : walls_of(model.space)) {
    if (const Emitter* emitter = own.emitter_of(species))
      density = std::max(density, largest_in_run(model, emitter->density, face_of(model.space.axes, own.place)));
  }
  if (!species.source) return density;
  return density + largest_in_run(model, species.source->rate, model.space.axes) * std::abs(model.duration()) /
                       (model.space.has_walls() ? 2 : 1);
}

double largest_density(const Model& model, const Model::Species& species) {
  return largest_size(coarse_values({species.density, species.profiles.density}, model.space.axes, 0));
}

// A floating sheath has a field of about sqrt(2 n T). A voltage that bares the ions adds more than 2 n V to its
// square.
Sheath sheath_of(const Model& model) {
  Sheath sheath;
  if (model.field_traits().coupling != Coupling::charge) return sheath;
  double pressure = 0, positive = 0, negative = 0;
  const auto add = [&](const Model::Species& species, double density, double speed) {
    if (species.charge == 0 || !(density > 0)) return;
    const double temperature = species.mass * speed * speed;
    // A cold species is carried by the sheath of a warm one, and needs no finer grid than that.
    if (density * temperature > pressure)
      sheath.thickness = std::sqrt(temperature / density) / std::abs(species.charge);
    pressure = std::max(pressure, density * temperature);
    double& charge = species.charge > 0 ? positive : negative;
    charge = std::max(charge, std::abs(species.charge) * density);
  };
  for (const PlacedWall& own : walls_of(model.space)) {
    if (own.wall.particles == WallParticles::reflecting &&
        electrode_of(model, own.wall) == WallPotential::symmetric)
      continue;
    const std::vector<Axis> face = face_of(model.space.axes, own.place);
    for (const Model::Species& species : model.species) {
      const double density = largest_size(coarse_values({species.density, species.profiles.density}, face, 0));
      if (!species.distribution &&
          density > 1e-3 * largest_size(coarse_values({0, species.profiles.density}, model.space.axes, 0)))
        add(species, density, thermal_speed_on(species, face));
      for (const Feed& feed : feeds_of(model, species))
        add(species, fed_density(model, species), thermal_speed_on(feed.maxwellian, feed.grid));
    }
  }
  if (const auto& electrons = model.field.boltzmann; electrons && positive > 0) {
    sheath.thickness = std::sqrt(electrons->temperature / positive);
    pressure = std::max(pressure, positive * electrons->temperature);
    negative = positive;
  }
  sheath.field = std::sqrt(2 * pressure + 3 * std::min(positive, negative) * wall_voltage(model));
  return sheath;
}

// It is the root mean square over the drive's spectrum.
double drive_frequency(const Model& model, bool lasers_only) {
  constexpr std::size_t samples = 2048;
  const double nudge = 1e-7 * std::abs(model.duration());
  double highest = 0;
  for (const Drive& drive : drives_of(model)) {
    const Formula* const formula = formula_of(drive.function);
    if (formula == nullptr || drive.function.steady || nudge == 0 || (lasers_only && !drive.is_light)) continue;
    Place place = {};
    for (std::size_t a = 0; a < drive.grid.size(); ++a)
      place[a] = drive.grid[a].points > 1 ? scattered_position(drive.grid, 0, a) : drive.grid[a].origin;
    std::vector<double> times;
    for (std::size_t i = 0; i < 2 * samples; ++i)
      times.push_back(model.start_time() + quasirandom(i / 2, 0) * model.duration() + (i % 2 == 0 ? 0 : nudge));
    const std::vector<double> values = Formula(*formula).line(place, time_variable, times);
    const double mean = mean_of(values), range = largest_size(values);
    double squares = 0, slopes = 0;
    for (std::size_t i = 0; i < values.size(); i += 2) {
      const double change = values[i + 1] - values[i];
      squares += std::pow(values[i] - mean, 2);
      // A jump has no frequency.
      if (std::abs(change) < 0.1 * range) slopes += std::pow(change / nudge, 2);
    }
    if (squares > 0 && std::isfinite(slopes)) highest = std::max(highest, std::sqrt(slopes / squares));
  }
  return highest;
}

}  // namespace vlaskew::input
