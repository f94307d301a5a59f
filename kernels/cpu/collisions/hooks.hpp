// What kernels/collisions/ calls in the vector shape.
#pragma once

#include "kernels/collisions/collide.hpp"

namespace vlaskew::cpu {

/// The doubles that each thread needs for a `PointScratch` of so many rows.
Index scratch_for_collisions(Index rows);

void collide(const Threads& threads, CollisionScheme scheme, const PointScratchPool& pool,
             const CollisionOperands& operands);

}  // namespace vlaskew::cpu
