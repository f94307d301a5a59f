// Hypercollisions that neither spoil the fluid motion nor let a Maxwellian grow.
//
// They keep the density, momentum and energy, but move what they take from the lowest modes into the highest, which
// stream faster. At a low power that acts as a viscosity. At a high power they miss the modes in which a truncated
// SW series makes a wave grow that is oblique to a magnetic field.
#pragma once

#include <string>

#include "model/model.hpp"

namespace vlaskew::input {

/// The rate of that false growth in amplitude, at its worst, in cyclotron frequencies.
inline constexpr double false_growth_rate = 0.085;

/// About the error that the viscosity makes in a wave over the whole run, on the species' worst axis. Measured on
/// magnetosonic and Alfven waves, it is an eighth of the damping of mode 2, times the duration.
double viscous_error(const Model& model, const Model::Species& species, const Collisions& damping);

/// The cyclotron frequency at which a run shows that growth. It is 0 where long steps pass over it.
double frequency_of_false_growth(const Model& model, double gyrofrequency);

/// The least rate at this power that stops the false growth with a good margin, at this cyclotron frequency.
double rate_against_false_growth(const Model::Species& species, double power, double gyrofrequency);

/// The damping with its power raised until the viscous error is below `error`, and with its rate raised against the
/// false growth. `gyrofrequency` is 0 unless there is an oblique wave.
Collisions harmless_damping(const Model& model, const Model::Species& species, Collisions damping, double error,
                            double gyrofrequency);

inline constexpr double power_by_degree = 10;
/// The default under total degree. Its rate is three times the species' largest cyclotron frequency at the start,
/// or follows from streaming if the field hardly turns it.
Collisions damping_by_degree(const Model& model, const Model::Species& species);

/// `harmless_damping` for a message, as TOML. It is "true" where that means the defaults.
std::string suggested_damping(const Model& model, const Model::Species& species, const Collisions& damping = {});

}  // namespace vlaskew::input
