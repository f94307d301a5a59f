// The species that do not move. These functions throw an `InputError` for a density that is negative or not finite.
#pragma once

#include <vector>

#include "model/model.hpp"

namespace vlaskew::input {

/// At all points of the grid.
std::vector<double> fixed_density(const Model& model, const Model::Species& species);

/// What all fixed species add to the source of the self-consistent field, at all points of the grid: their charge
/// density, or under gravity their mass density.
std::vector<double> fixed_source(const Model& model);

}  // namespace vlaskew::input
