// Kernels that work through all modes of a point, and need room for notes on it.
#pragma once

#include "kernels/backend/point_threads.hpp"

namespace vlaskew {

struct PointScratch {
  const Rows& rows;
  Index line, j;

  template <class Simd>
  [[nodiscard]] KOKKOS_FORCEINLINE_FUNCTION Simd read(Index row) const {
    return get<Simd>(rows, line, row, j);
  }
  template <class Simd>
  KOKKOS_FORCEINLINE_FUNCTION void write(Index row, const Simd& value) const {
    put(value, rows, line, row, j);
  }
};

/// A CPU's thread has one slate, which stays in its cache; elsewhere each point has its own.
class PointScratchPool {
 public:
  PointScratchPool(Device& device, const Box& points, Index pitch, Index rows) : points_(points), count_(rows) {
    if (device.direct()) device.reserve_scratch(rows * most_packs * device.lanes());
    if (!device.direct()) all_ = device.allocate<Rows>("vlaskew::Collisions::slates", points.outer, rows, pitch);
  }

  /// Outside the vector shape.
  [[nodiscard]] const Rows& all() const { return all_; }
  [[nodiscard]] Box box(Index items) const { return {points_.outer, items, points_.inner}; }

  /// In the vector shape, runs `kernel.at<Simd>(line, j, slate)` at every point.
  template <class Kernel>
  void run([[maybe_unused]] Device& device, [[maybe_unused]] const Kernel& kernel,
           [[maybe_unused]] Index effort) const {
#if !VLASKEW_GPU
    static_assert(packs_of<Kernel> <= most_packs);
    constexpr Index block = Index{packs_of<Kernel>} * pack_lanes;
    device.run_teams({points_.outer, 1, divide_up(points_.inner, block)}, block * effort,
                     InBlocks<Kernel>{kernel, count_, points_.inner});
#endif
  }

 private:
  static constexpr int most_packs = 2;

#if !VLASKEW_GPU
  template <class Kernel>
  struct InBlocks {
    static constexpr const char* label = Kernel::label;
    Kernel kernel;
    Index rows, points;

    VLASKEW_OUTLINED void operator()(const TeamHandle<SerialTeam>& team, Index line, Index /*one*/,
                                     Index block) const {
      constexpr Index lanes = Index{packs_of<Kernel>} * pack_lanes;
      const Kernel own = kernel;  // no store can change this one
      along_row<packs_of<Kernel>>(block * lanes, smaller(points, (block + 1) * lanes),
                                  [&](auto real, Index j) VLASKEW_INLINED {
                                    using Simd = decltype(real);
                                    const Rows slate = view_of<Rows>(team.scratch, 1, rows, width<Simd>);
                                    own.template at<Simd>(line, j, PointScratch{slate, 0, 0});
                                  });
    }
  };
#endif

  Box points_;
  [[maybe_unused]] Index count_;  ///< of a CPU's slate
  Rows all_;
};

}  // namespace vlaskew
