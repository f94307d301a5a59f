// Whether the step is long against the collisions, from the inputs alone.
#pragma once

#include "model/model.hpp"
#include "vlaskew/errors.hpp"

namespace vlaskew::input {

/// Whether exact relaxation between steps would get its viscosity or its heat conduction wrong by 1% or more.
bool is_stiff(const Model& model, const Model::Species& species);

/// Of the transport that the step still sets: that by friction between species, and any under total degree.
void warn_of_stiffness(const Model& model, Notices& warnings);

}  // namespace vlaskew::input
