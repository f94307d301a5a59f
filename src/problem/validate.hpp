#pragma once

#include "vlaskew/problem.hpp"

namespace vlaskew {

/// All of `validate` that does not look inside `problem.initial`, of which only the time is needed.
void validate_settings(const Problem& problem);

}  // namespace vlaskew
