// The species that collide with each other, by `collides` or by Coulomb's law.
#pragma once

#include <vector>

#include "model/five_moments.hpp"
#include "model/model.hpp"

namespace vlaskew {

/// Their places among the model's species, in order.
std::vector<int> mixture_of(const Model& model);

/// Between those. The model must be valid.
Frictions frictions_of(const Model& model);

/// The electrons in a cube of one Debye length of the reference plasma.
double plasma_parameter(const Units& units);

}  // namespace vlaskew
