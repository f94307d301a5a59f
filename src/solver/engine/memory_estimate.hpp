// How much memory a simulation needs, from a dry run of its engine.
#pragma once

#include <cstddef>

#include "model/model.hpp"
#include "vlaskew/ranks.hpp"

namespace vlaskew {

/// As the public functions of the same names.
std::size_t memory_estimate(const Model& model);
void require_memory(const Model& model, std::size_t count = 1);

/// `require_memory`, for the parts of all ranks. Also throws if they cannot share the problem.
void require_memory_on(Ranks* ranks, const Model& model);

}  // namespace vlaskew
