// BGK collisions under SW: C <- C + fade (M - C), which is exact in time (docs/collisions.md). M is a product of
// one series for each axis, each of which is given its three moments exactly.
#pragma once

#include "kernels/collisions/local_maxwellian.hpp"
#include "kernels/collisions/point_scratch.hpp"

namespace vlaskew {

struct Bgk {
  static constexpr const char* label = "vlaskew::Collisions::bgk";
  Modes modes;
  Table<const LadderCoefficients> ladder;  ///< (axis, mode)
  Rows local, state;

  /// The row of the scratch at which the series of an axis starts.
  [[nodiscard]] KOKKOS_FORCEINLINE_FUNCTION int first_of(int axis) const {
    return (axis > 0 ? modes.count[0] : 0) + (axis > 1 ? modes.count[1] : 0);
  }

  /// Writes the Maxwellian's series along one axis into the scratch, normalised to the density 1.
  template <class Simd>
  KOKKOS_FORCEINLINE_FUNCTION void expand(int axis, Index line, Index j, const PointScratch& scratch) const {
    const auto own = [&](Local::OfAxis which)
                         VLASKEW_INLINED { return get<Simd>(local, line, Local::row(axis, which), j); };
    const int count = modes.count[axis], first = first_of(axis);
    const Simd mean = own(Local::mean);
    GaussianModes<Simd> gaussian(mean, own(Local::shape));
    AxisMoments<Simd> moments;
    for (int n = 0; n < count; ++n) {
      const Simd value = gaussian.next(ladder(axis, n));
      moments.add(n, modes.bands(axis, n), value);
      scratch.write(first + n, value);
    }
    const Simd unit = reciprocal(moments.of[0]);
    const Band& last = modes.bands(axis, count - 1);
    const double per_edge = count % 2 != 0 ? 1 / (count * last.integrals[0]) : 0.0;
    const Simd kept = own(Local::keeps) * (per_edge * own(Local::edge) - unit * gaussian.previous);
    const AxisMoments<Simd> lacking{
        {-last.integrals[0] * kept, mean - unit * moments.of[1],
         mean * mean + own(Local::variance) - unit * moments.of[2] - last.integrals[2] * kept}};
    for (int n = 0; n < count; ++n)
      scratch.write(first + n, lacking.spread(n, ladder(axis, n), unit * scratch.read<Simd>(first + n)));
    scratch.write(first + count - 1, scratch.read<Simd>(first + count - 1) + kept);
  }

  /// Relaxes the modes from n up to `end` along x. `expand` must have run for every axis.
  template <class Simd>
  KOKKOS_FORCEINLINE_FUNCTION void relax(Index line, Index j, const PointScratch& scratch, const ModeIndex& n,
                                         int end) const {
    const Simd fade = get<Simd>(local, line, Local::fade, j);
    Simd height = get<Simd>(local, line, Local::density, j);
    if (modes.dimensions > 1) height *= scratch.read<Simd>(first_of(1) + n.of[1]);
    if (modes.dimensions > 2) height *= scratch.read<Simd>(first_of(2) + n.of[2]);
    for (int x = n.of[0], row = n.row; x < end; ++x, ++row) {
      const Simd c = get<Simd>(state, line, row, j);
      put(c + fade * (height * scratch.read<Simd>(x) - c), state, line, row, j);
    }
  }
};

}  // namespace vlaskew
