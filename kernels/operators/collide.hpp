// Runs the collisions of one species, in the shape that suits the device.
#pragma once

#include "kernels/operators/local_maxwellian.hpp"
#include "kernels/operators/slate.hpp"

namespace vlaskew {

enum class CollisionScheme { dougherty, bgk, bgk_root };

struct CollisionOperands {
  Modes modes;
  Table<const Rung> rungs;  ///< (axis, mode)
  Rows local;               ///< as `FindMaxwellian` has left it
  Rows state;
  Rows spare;   ///< like the state; it is overwritten only if there are several velocity axes
  bool counts;  ///< the collisions that are missed
};

/// That the `Slates` must have.
Index slate_rows(const Device& device, CollisionScheme scheme, const Modes& modes);
void collide(Device& device, CollisionScheme scheme, const Slates& slates, const CollisionOperands& operands);

}  // namespace vlaskew
