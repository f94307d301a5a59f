// Linear waves with collisions, for one velocity axis.
#pragma once

#include "theory/background.hpp"

namespace vlaskew::theory {

/// Notes the collisions of the model's species in a background that has their Maxwellians. Throws an `InputError`
/// for those that linear theory cannot take.
void add_collisions(const Model& model, Background& background);

/// The dielectric function, from so many Hermite modes of each Maxwellian and from what all `others` add. It is
/// multiplied by a factor that cancels its poles, which lie close to the roots of sound.
Complex collisional_dispersion(const Background& background, double wavenumber, Complex omega, Complex others,
                               int modes);

}  // namespace vlaskew::theory
