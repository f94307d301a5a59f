#pragma once

#include <string>

#include "vlaskew/problem.hpp"

namespace vlaskew {

/// All of `validate` that does not look inside `problem.initial`, of which only the time is needed.
void validate_settings(const Problem& problem);

/// Why a number of velocity axes cannot be.
std::string velocity_axes_cause(int space_axes, int velocity_axes);

namespace input {

void require_finite(const std::string& key, double value);
void require_positive(const std::string& key, double value);
void require_count(const std::string& key, int value, int least, int most);
bool splits(const Problem& problem);

void validate_species(const Problem& problem);
void validate_field(const Problem& problem);

}  // namespace input
}  // namespace vlaskew
