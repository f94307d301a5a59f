// The checks behind `validate`. Each throws an `InputError` that names the key at fault.
#pragma once

#include <string>

#include "model/model.hpp"

namespace vlaskew {

/// As the public function of the same name.
void validate(const Model& model);

/// All of `validate` that does not look inside `model.initial`, of which only the time is needed.
void validate_settings(const Model& model);

/// The text of the error for a number of velocity axes that does not go with this number of space axes.
std::string velocity_axes_cause(int space_axes, int velocity_axes);

namespace input {

void require_finite(const std::string& key, double value);
void require_positive(const std::string& key, double value);
void require_not_negative(const std::string& key, double value);
void require_moving_species(const Model& model, const std::string& name, const std::string& key);
void require_count(const std::string& key, int value, int least, int most);

/// Whether a splitting integrator can advance the species with the numbers of modes that it has.
bool has_modes_for_splitting(const Model& model, const Model::Species& species);

void validate_species(const Model& model);
void validate_field(const Model& model);
/// The walls, the sources and the filter. The species must be valid.
void validate_walls(const Model& model);
void validate_mixture(const Model& model);

}  // namespace input
}  // namespace vlaskew
