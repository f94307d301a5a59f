// Hypercollisions that spare the fluid motion. They keep the density, momentum and energy, but move what they take
// from the lowest modes into the highest, which stream faster. That acts as a viscosity.
#pragma once

#include <string>

#include "model/model.hpp"

namespace vlaskew::input {

/// About the error that this makes in a wave over the whole run, on the species' worst axis. Measured on
/// magnetosonic and Alfven waves, it is an eighth of the damping of mode 2, times the duration.
double viscous_error(const Model& model, const Model::Species& species, const Collisions& damping);

/// The same rate, with a power that is raised until that error is below `error`.
Collisions without_viscosity(const Model& model, const Model::Species& species, Collisions damping, double error);

/// For a message, as TOML: the same with next to no viscosity. It is "true" where that means the defaults.
std::string suggested_damping(const Model& model, const Model::Species& species, const Collisions& damping = {});

/// In a truncated SW basis, a wave at an angle to the field grows on a stable Maxwellian, whatever the count of
/// modes. The first is the rate of its amplitude, and the second a damping of the last mode that stops it. Both
/// are in cyclotron frequencies.
inline constexpr double false_growth_rate = 0.085, rate_against_false_growth = 20;

}  // namespace vlaskew::input
