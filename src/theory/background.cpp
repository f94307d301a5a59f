#include "theory/background.hpp"

#include <fmt/core.h>

#include <optional>

#include "initial/fixed_species.hpp"
#include "theory/collisional_waves.hpp"
#include "theory/maps.hpp"
#include "theory/vector.hpp"
#include "theory/velocity_profile.hpp"
#include "vlaskew/axes.hpp"
#include "vlaskew/errors.hpp"

namespace vlaskew::theory {
namespace {

// A profile that varies by more than this share is part of the background, and no perturbation of it.
constexpr double largest_ripple = 0.1 + 1e-9;

void require_uniform(const std::string& key, double share) {
  if (share <= largest_ripple) return;
  throw InputError(key, fmt::format("linear theory needs a uniform plasma with a small perturbation, but this "
                                    "varies in space by {:.3g}%, and the limit is 10%",
                                    100 * share));
}

// The mean of a profile, or the number that stands in its place. Its ripple is judged against `size` or itself.
double mean_level(const Model& model, const std::string& key, const Function& profile, double number,
                  double size = 0) {
  if (!profile) return number;
  const Map map = map_of(profile, model.space.axes);
  require_uniform(key, ripple_of(map) / (size > 0 ? size : mean_of(map)));
  return mean_of(map);
}

// What a unit density of the species adds to the square of the plasma frequency. Attraction makes it negative.
double strength_per_density(const Model& model, const Model::Species& species) {
  const double coupling = model.coupling(species);
  return model.field_traits().sign * coupling * (coupling / species.mass);
}

Maxwellian mean_maxwellian(const Model& model, const Model::Species& species) {
  const Profiles& profiles = species.profiles;
  const double density = mean_level(model, species.key() + ".density", profiles.density, species.density);
  Maxwellian mean{species.key(), strength_per_density(model, species) * density, species.charge / species.mass,
                  species.mass * density, species.magnetised};
  mean.mass = species.mass;
  mean.coupling_over_mass = model.coupling(species) / species.mass;
  const std::vector<VelocityAxis> axes = species.axes;
  for (std::size_t a = 0; a < axes.size(); ++a) {
    const double speed =
        mean_level(model, mean.key + ".thermal_speed", profiles.thermal_speed[a], axes[a].thermal_speed);
    mean.thermal_speed[a] = speed;
    mean.drift[a] = mean_level(model, mean.key + ".drift", profiles.drift[a], axes[a].drift, speed);
  }
  return mean;
}

std::optional<double> value_if_constant(const Model& model, const Function& function) {
  if (!function) return 0;
  const std::vector<Axis> axes = model.space.axes;
  const double value = map_of(function, axes)[0];
  for (const double time : function.steady ? std::vector<double>{0} : sample_times(model)) {
    for (const double other : map_of(function, axes, time)) {
      if (!(std::abs(other - value) <= 1e-12 * std::abs(value))) return std::nullopt;
    }
  }
  return value;
}

// An external field that varies is a drive, and no part of the background.
Vector3 mean_electric_field(const Model& model) {
  Vector3 field = {};
  for (int i = 0; i < 3; ++i) {
    field[i] = value_if_constant(model, model.field.external_electric[i]).value_or(0);
    if (model.field.initial_electric[i])
      field[i] += mean_of(map_of(model.field.initial_electric[i], model.space.axes));
  }
  return field;
}

Vector3 mean_magnetic_field(const Model& model, const Background& background) {
  Vector3 field = {}, ripple = {};
  // Two velocity axes feel B_z alone, and one feels nothing.
  for (int i = background.velocity_dimensions == 3 ? 0 : 4 - background.velocity_dimensions; i < 3; ++i) {
    const std::optional<double> external = value_if_constant(model, model.field.external_magnetic[i]);
    if (!external)
      throw InputError("field.external_magnetic", "linear theory needs a field that is uniform and steady");
    field[i] = *external;
    if (!model.field.initial_magnetic[i]) continue;
    const Map map = map_of(model.field.initial_magnetic[i], model.space.axes);
    ripple[i] = ripple_of(map);
    // A perturbation whose period fits the box only to a few digits has a small mean, which is no background field.
    if (std::abs(mean_of(map)) > 1e-2 * ripple[i]) field[i] += mean_of(map);
  }
  double pressure = 0;
  for (const Maxwellian& species : background.maxwellians) {
    pressure += species.mass_density *
                (dot(species.thermal_speed, species.thermal_speed) + dot(species.drift, species.drift));
  }
  const double c = background.light_speed;
  if (pressure > 0 && c * c * dot(ripple, ripple) > largest_ripple * (pressure + c * c * dot(field, field))) {
    throw InputError("field.initial_magnetic",
                     "linear theory needs a small perturbation, but this field's ripple holds more than a tenth of "
                     "the energy of the plasma and the mean field");
  }
  return field;
}

// Species that are at rest across B may take a steady E for a small drive. Otherwise all must drift with E x B.
void require_steady_drifts(const Model& model, const Background& background) {
  const Vector3& field = background.magnetic_field;
  const auto first_other_than = [&](const Vector3& drift, double tolerance) {
    return std::find_if(
        background.maxwellians.begin(), background.maxwellians.end(), [&](const Maxwellian& species) {
          const Vector3 own = across(species.drift, unit(field));
          const double difference = length({own[0] - drift[0], own[1] - drift[1], own[2] - drift[2]});
          return species.gyration(length(field)) != 0 &&
                 difference > tolerance * length(drift) + 1e-9 * length(species.thermal_speed);
        });
  };
  if (first_other_than({}, 0) == background.maxwellians.end()) return;
  const Vector3 drift = scaled(cross(mean_electric_field(model), field), 1 / dot(field, field));
  if (const auto other = first_other_than(drift, 1e-4); other != background.maxwellians.end()) {
    throw InputError(other->key + ".drift",
                     fmt::format("a drift across the magnetic field gyrates unless it is E x B / B^2, which is "
                                 "[{:.6g}, {:.6g}, {:.6g}] here, so linear theory has no steady plasma to perturb",
                                 drift[0] + 0.0, drift[1] + 0.0, drift[2] + 0.0));
  }
}

Fluid fluid_of(const Model& model, double density, const Vector3& current) {
  const FluidElectrons& electrons = model.field.electrons;
  if (density < electrons.floor)
    throw InputError("field.electrons.floor", "linear theory needs a density above it");
  const double c_squared = std::pow(model.field.light_speed, 2);
  return {density,
          current,
          electrons.gamma * electrons.temperature * std::pow(density, electrons.gamma - 2),
          electrons.mass * c_squared,
          model.field.resistivity * c_squared,
          model.field.hyper_resistivity * c_squared};
}

void require_gyrotropic(const Maxwellian& species, const Background& background) {
  const Vector3 along = unit(background.magnetic_field), first = normal_to(along), second = cross(along, first);
  const double spread = species.covariance(first, first), bound = 1e-9 * spread;
  if (std::abs(species.covariance(second, second) - spread) > bound ||
      std::abs(species.covariance(first, second)) > bound || std::abs(species.covariance(first, along)) > bound ||
      std::abs(species.covariance(second, along)) > bound) {
    throw InputError(species.key + ".thermal_speed",
                     "linear theory needs the same thermal speed in every direction across the magnetic field");
  }
}

}  // namespace

double Maxwellian::covariance(const Vector3& one, const Vector3& other) const {
  double sum = 0;
  for (int i = 0; i < 3; ++i) sum += one[i] * other[i] * thermal_speed[i] * thermal_speed[i];
  return sum;
}

Background background_of(const Model& model, const PerturbedWave& wave) {
  if (model.initial) {
    throw InputError("initial.file", "linear theory needs the species' own distributions, not a stored state");
  }
  Background background;
  background.velocity_dimensions = model.velocity_dimensions();
  if (model.field_traits().is_electromagnetic()) background.light_speed = model.field.light_speed;

  Vector3 current = {};
  double thermal_current = 0, charge = 0;
  const auto add_current = [&](double charge_density, const Vector3& drift, double thermal_speed) {
    for (int i = 0; i < 3; ++i) current[i] += charge_density * drift[i];
    charge += charge_density;
    thermal_current += std::abs(charge_density) * thermal_speed;
  };
  for (const Model::Species& species : model.species) {
    if (model.coupling(species) == 0 && !model.mixes(species)) continue;
    if (!species.distribution) {
      const Maxwellian& mean = background.maxwellians.emplace_back(mean_maxwellian(model, species));
      add_current(mean.mass_density * mean.charge_over_mass, mean.drift, length(mean.thermal_speed));
      continue;
    }
    const std::string key = species.key() + ".distribution";
    if (background.velocity_dimensions > 1) {
      throw InputError(key,
                       "with more than one velocity axis linear theory needs Maxwellians; give density, drift "
                       "and thermal_speed instead");
    }
    const VelocityProfile profile(species.distribution, model.space.axes[0], wave.mode[0], key);
    require_uniform(key, profile.unevenness());
    background.others.emplace_back(profile, strength_per_density(model, species), length(wave.wave_vector));
    add_current(species.charge * profile.density(), {profile.mean_velocity(), 0, 0}, profile.width());
  }
  // Fixed species do not respond to a wave, so all that matters is that they leave the plasma uniform.
  for (const Model::Species& species : model.fixed_species) {
    const Map density = input::fixed_density(model, species);
    charge += species.charge * mean_of(density);
    if (model.coupling(species) != 0)
      require_uniform(species.key() + ".density", ripple_of(density) / mean_of(density));
  }
  if (background.maxwellians.empty() && background.others.empty() && !wave.transverse) {
    throw InputError("species", "none has a charge, so there are no waves");
  }
  add_collisions(model, background);
  if (model.field.boltzmann) background.screening = charge / model.field.boltzmann->temperature;
  if (model.is_hybrid()) background.fluid = fluid_of(model, charge, current);
  if (!background.fluid && background.light_speed > 0 && length(current) > 1e-3 * thermal_current) {
    throw InputError("species", fmt::format("their net current of {:.3g} sets the whole plasma oscillating under "
                                            "Maxwell's equations, so linear theory has no steady plasma to perturb",
                                            length(current)));
  }
  const Vector3 magnetic_field = mean_magnetic_field(model, background);
  for (const Maxwellian& species : background.maxwellians) {
    if (species.gyration(length(magnetic_field)) == 0) continue;
    background.magnetic_field = magnetic_field;
    require_gyrotropic(species, background);
  }
  if (length(background.magnetic_field) > 0) require_steady_drifts(model, background);
  return background;
}

}  // namespace vlaskew::theory
