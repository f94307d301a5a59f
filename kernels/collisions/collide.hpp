// Runs the collisions of one species, in the shape that suits the device.
#pragma once

#include "kernels/backend/point_scratch.hpp"
#include "kernels/collisions/local_maxwellian.hpp"

namespace vlaskew {

enum class CollisionScheme { dougherty, bgk, bgk_root };

struct CollisionOperands {
  Modes modes;
  Table<const LadderCoefficients> rungs;  ///< (axis, mode)
  Rows local;                             ///< as `FindMaxwellian` has left it
  Rows state;
  Rows spare;   ///< like the state; it is overwritten only if there are several velocity axes
  bool counts;  ///< the collisions that are missed
};

/// That the `PointScratchPool` must have.
Index slate_rows(const Device& device, CollisionScheme scheme, const Modes& modes);
void collide(Device& device, CollisionScheme scheme, const PointScratchPool& slates,
             const CollisionOperands& operands);

}  // namespace vlaskew
