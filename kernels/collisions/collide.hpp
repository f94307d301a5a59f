// Runs the collisions of one species, in the shape that suits the device.
#pragma once

#include "kernels/collisions/local_maxwellian.hpp"
#include "kernels/collisions/point_scratch.hpp"

namespace vlaskew {

enum class CollisionScheme { dougherty, bgk, bgk_root };

struct CollisionOperands {
  Modes modes;
  Table<const LadderCoefficients> ladder;  ///< (axis, mode)
  Rows local;                              ///< the `Local` rows, from `FindMaxwellian`
  Rows state;
  Rows spare;   ///< like the state; it is overwritten only if there are several velocity axes
  bool counts;  ///< whether to count the collisions that fail, in `Local::missed`
};

/// The memory behind the `PointScratch` of one species' collisions. Each point has `rows` numbers of its own. In
/// the vector shape each thread has those of a box instead, so that they stay in its cache.
class PointScratchPool {
 public:
  PointScratchPool(Device& device, const Box& points, Index pitch, Index rows, const Modes& modes);

  [[nodiscard]] Index rows() const { return rows_; }
  /// Not given where the threads have it.
  [[nodiscard]] const Rows& all() const { return all_; }
  /// The lines, by so many items, by the points.
  [[nodiscard]] Box box(Index items) const { return {points_.outer, items, points_.inner}; }

 private:
  Box points_;
  Index rows_;
  Rows all_;
};

/// The rows that the `PointScratchPool` of a scheme must have.
Index collision_scratch_rows(const Device& device, CollisionScheme scheme, const Modes& modes);
/// Under total degree it leaves the moments to be restored (by_degree.hpp).
void collide(Device& device, CollisionScheme scheme, const PointScratchPool& pool,
             const CollisionOperands& operands);

}  // namespace vlaskew
