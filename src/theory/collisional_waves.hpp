// Linear waves with collisions, for one velocity axis.
#pragma once

#include "theory/background.hpp"

namespace vlaskew::theory {

/// Notes the collisions of the model's species in a background that has their Maxwellians. Throws an `InputError`
/// for those that linear theory cannot take.
void add_collisions(const Model& model, Background& background);

/// What all Maxwellians add to the dielectric function, from so many Hermite modes of each.
Complex collisional_susceptibility(const Background& background, double wavenumber, Complex omega, int modes);

}  // namespace vlaskew::theory
