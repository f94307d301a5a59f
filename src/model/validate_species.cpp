#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <set>

#include "model/validate.hpp"
#include "vlaskew/axes.hpp"
#include "vlaskew/errors.hpp"
#include "vlaskew/limits.hpp"

namespace vlaskew::input {
namespace {

void validate_name(const std::string& name) {
  const auto is_control = [](unsigned char byte) { return byte < 0x20 || byte == 0x7f; };
  if (name.empty() || name.size() > limits::name_length || std::any_of(name.begin(), name.end(), is_control)) {
    throw InputError("species", fmt::format("a name must be 1 to {} bytes of plain text", limits::name_length));
  }
}

void validate_perturbation(const Model::Perturbation& wave, int space_axes, const std::string& key) {
  if (!(std::abs(wave.amplitude) <= 1)) {
    throw InputError(
        key + ".amplitude",
        fmt::format("must be from -1 to 1, or the density would be negative somewhere; it is {}", wave.amplitude));
  }
  require_finite(key + ".phase", wave.phase);
  const std::array<int, 3>& modes = wave.mode;
  for (int a = 0; a < 3; ++a) {
    require_count(key + ".mode", modes[a], -limits::max_points, limits::max_points);
    if (a >= space_axes && modes[a] != 0) {
      throw InputError(key + ".mode",
                       fmt::format("is {} along {}, but space has no such axis", modes[a], "xyz"[a]));
    }
  }
  if (modes == std::array<int, 3>{}) {
    throw InputError(key + ".mode", "must not be 0 along every axis, which is no wave; change the density instead");
  }
}

void validate_maxwellian(const Model& model, const Model::Species& species, const std::string& prefix) {
  const int space_axes = model.space.dimensions();
  if (species.density != 0 || !model.may_start_empty(species))
    require_positive(prefix + "density", species.density);
  for (const VelocityAxis& axis : species.axes) {
    require_finite(prefix + "drift", axis.drift);
    require_positive(prefix + "thermal_speed", axis.thermal_speed);
  }
  for (std::size_t a = species.axes.size(); a < 3; ++a) {
    if (!species.profiles.drift[a] && !species.profiles.thermal_speed[a]) continue;
    throw InputError(prefix + (species.profiles.drift[a] ? "drift" : "thermal_speed"),
                     fmt::format("has a profile along {}, but there is no such velocity axis", "xyz"[a]));
  }
  const std::vector<Model::Perturbation>& waves = species.perturbations;
  if (waves.size() > limits::perturbations) {
    throw InputError(prefix + "perturbation",
                     fmt::format("there are {}; the limit is {}", waves.size(), limits::perturbations));
  }
  for (std::size_t i = 0; i < waves.size(); ++i) {
    validate_perturbation(waves[i], space_axes,
                          prefix + "perturbation" + (waves.size() > 1 ? fmt::format("[{}]", i) : ""));
  }
}

void validate_noise(const Noise& noise, int space_axes, const std::string& key) {
  if (!(noise.amplitude >= 0 && noise.amplitude <= 1)) {
    throw InputError(key + ".amplitude", fmt::format("must be from 0 to 1, not {}", noise.amplitude));
  }
  double waves = 1;
  for (int a = 0; a < space_axes; ++a) {
    require_count(key + ".modes", noise.modes[a], 0, limits::max_dense_points);
    waves *= 2 * noise.modes[a] + 1;
  }
  if (waves == 1) throw InputError(key + ".modes", "must be at least 1 along some axis");
  if (waves > limits::noise_waves) {
    throw InputError(key + ".modes", fmt::format("gives {} waves; the limit is {}", waves, limits::noise_waves));
  }
}

/// With an even number of SW modes a force changes the density. A splitting takes the density, and the field that
/// follows from it, to be constant while the force acts.
bool needs_odd_modes_to_split(const Model& model, const Model::Species& species) {
  const bool feels_force = species.charge != 0 || model.coupling(species) != 0 || is_set(species.acceleration);
  return feels_force && !model.square_root();
}

void validate_total_degree(const Model& model, const Model::Species& species, const std::string& prefix) {
  const std::vector<VelocityAxis>& axes = species.axes;
  const auto refuse_if = [&](bool holds, const char* cause) {
    if (holds)
      throw InputError(prefix + "truncation", fmt::format(R"("total" {}; use "box")", cause),
                       Notice::Kind::invalid_input, R"("box")");
  };
  refuse_if(axes.size() == 1, "needs two or three velocity axes, and with one it is the same as a box");
  refuse_if(model.square_root(), "cannot keep the moments of the square root under its damping");
  refuse_if(species.adapt.has_value(), "has one scale for all axes, which adapt would move apart");
  refuse_if(model.exact_conservation, "cannot run with conservation.exact, whose corrections fill a whole box");
  refuse_if(model.integrator().splits(), "cannot run with a splitting, which needs whole columns of modes");
  refuse_if(model.integrator().is_implicit() && model.solver.preconditioner == Preconditioner::streaming,
            "cannot run with the streaming preconditioner, which needs whole columns of modes");
  for (const VelocityAxis& axis : axes) {
    if (axis.modes != axes[0].modes)
      throw InputError(prefix + "modes", R"(must be one number with truncation = "total")");
    if (axis.scale != axes[0].scale) {
      throw InputError(prefix + "scale",
                       R"(must be one number with truncation = "total", or gyration would lose particles)");
    }
  }
  if (axes[0].modes % 2 == 0) {
    throw InputError(prefix + "modes", R"(must be odd with truncation = "total", or a force would lose particles)",
                     Notice::Kind::invalid_input, std::to_string(axes[0].modes + 1));
  }
  if (species.hypercollisions && !species.can_damp(0)) {
    throw InputError(
        prefix + "modes",
        fmt::format("the damping by degree needs at least {}, not {}; raise them, or set hypercollisions = false",
                    limits::min_modes_to_damp_by_degree, axes[0].modes));
  }
}

void validate_basis(const Model& model, const Model::Species& species, const std::string& prefix) {
  const std::vector<VelocityAxis>& axes = species.axes;
  if (static_cast<int>(axes.size()) != model.velocity_dimensions()) {
    throw InputError(prefix + "modes", fmt::format("is given for {} velocity axes, but the first species has {}",
                                                   axes.size(), model.velocity_dimensions()));
  }
  int most = 0;
  for (const VelocityAxis& axis : axes) {
    require_count(prefix + "modes", axis.modes, limits::min_modes, limits::max_modes);
    if (axis.shift) require_finite(prefix + "shift", *axis.shift);
    if (axis.scale) require_positive(prefix + "scale", *axis.scale);
    most = std::max(most, axis.modes);
    if (model.integrator().splits() && needs_odd_modes_to_split(model, species) && axis.modes % 2 == 0) {
      throw InputError(prefix + "modes",
                       fmt::format("split2 and split4 need an odd number of modes{} with "
                                   "formulation = \"sw\"; use {} or {}",
                                   axes.size() > 1 ? " on every axis" : "", axis.modes - 1, axis.modes + 1));
    }
  }
  if (species.mode_count() > limits::max_total_modes) {
    throw InputError(prefix + "modes", fmt::format("there are {} in all, more than memory holds; the limit is {}",
                                                   species.mode_count(), limits::max_total_modes));
  }
  if (species.by_degree()) return validate_total_degree(model, species, prefix);
  if ((species.hypercollisions || species.adapt || model.exact_conservation) &&
      most < limits::min_modes_to_restore_moments) {
    throw InputError(
        prefix + "modes",
        fmt::format("collisions, adapt and conservation.exact need at least {} modes{}, not {}",
                    limits::min_modes_to_restore_moments, axes.size() > 1 ? " on one axis" : "", most));
  }
}

void validate_rates(const Model& model, const Model::Species& species, const std::string& prefix) {
  for (const RateTraits& row : rate_table) {
    const Rate& rate = species.rate(row.kind);
    const std::string key = prefix + row.key;
    require_not_negative(key, rate.value);
    if (rate && model.time.step < 0)
      throw InputError(key, "relaxation cannot be undone, so it cannot run with a negative time.step; set it to 0");
  }
  for (const RateTraits& row : rate_table) {
    if (species.rate(row.kind) && model.square_root() && row.square_root_refusal != nullptr)
      throw InputError(prefix + row.key, row.square_root_refusal);
  }
}

void validate_acceleration(const Model::Species& species, const std::string& key) {
  for (std::size_t a = species.axes.size(); a < 3; ++a) {
    if (!species.acceleration[a]) continue;
    throw InputError(key, fmt::format("has a component along {}, but there is no such velocity axis; set "
                                      "velocity.dimensions = {}, or make that entry 0",
                                      "xyz"[a], a + 1));
  }
}

void validate_fixed(const Model& model, const Model::Species& species) {
  const std::string prefix = species.key() + ".";
  const int space_axes = model.space.dimensions();
  const FieldTraits& field = model.field_traits();
  if (field.coupling == Coupling::none) {
    throw InputError(prefix + "fixed",
                     fmt::format("a fixed species is only a source of the self-consistent field, and field.model = "
                                 "\"{}\" has none; remove the species, or choose another field model",
                                 field.name));
  }
  require_finite(prefix + "charge", species.charge);
  if (field.coupling == Coupling::mass) require_positive(prefix + "mass", species.mass);
  if (is_set(species.acceleration))
    throw InputError(prefix + "acceleration", "a fixed species does not move; remove this key, or let it move");
  if (species.source)
    throw InputError(prefix + "source", "a fixed species never changes; remove this key, or let it move");
  if (species.distribution) throw InputError(prefix + "distribution", "a fixed species has only a density");
  validate_maxwellian(model, species, prefix);
  if (species.noise) validate_noise(*species.noise, space_axes, prefix + "noise");
}

void validate_moving(const Model& model, const Model::Species& species) {
  const std::string prefix = species.key() + ".";
  require_finite(prefix + "charge", species.charge);
  require_positive(prefix + "mass", species.mass);
  validate_basis(model, species, prefix);
  if (!species.distribution) validate_maxwellian(model, species, prefix);
  if (species.noise) validate_noise(*species.noise, model.space.dimensions(), prefix + "noise");
  validate_rates(model, species, prefix);
  validate_acceleration(species, prefix + "acceleration");
  if (species.adapt) require_positive(prefix + "adapt.tolerance", species.adapt->tolerance);
  if (species.hypercollisions) {
    require_positive(prefix + "collisions.rate", species.hypercollisions->rate);
    require_positive(prefix + "collisions.power", species.hypercollisions->power);
    if (model.time.step < 0) {
      throw InputError(prefix + "collisions",
                       "damping cannot be undone, so it cannot run with a negative time.step; set it to false");
    }
  }
}

}  // namespace

bool has_modes_for_splitting(const Model& model, const Model::Species& species) {
  const auto is_odd = [](const VelocityAxis& axis) { return axis.modes % 2 != 0; };
  if (species.by_degree()) return false;
  return !needs_odd_modes_to_split(model, species) || std::all_of(species.axes.begin(), species.axes.end(), is_odd);
}

void validate_species(const Model& model) {
  if (model.species.empty()) {
    throw InputError("species", fmt::format("at least one {}is needed, such as [species.electrons]",
                                            model.fixed_species.empty() ? "" : "that is not fixed "));
  }
  if (model.species.size() > limits::species) {
    throw InputError("species",
                     fmt::format("there are {}; the limit is {}", model.species.size(), limits::species));
  }
  std::set<std::string> names;
  const auto require_name = [&](const Model::Species& species) {
    validate_name(species.name);
    if (!names.insert(species.name).second) throw InputError(species.key(), "is given twice");
  };
  for (const Model::Species& species : model.species) {
    require_name(species);
    validate_moving(model, species);
  }
  for (const Model::Species& species : model.fixed_species) {
    require_name(species);
    validate_fixed(model, species);
  }
}

}  // namespace vlaskew::input
