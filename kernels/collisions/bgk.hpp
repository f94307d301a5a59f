// BGK collisions under SW: C <- C + fade (M - C), which is exact in time (docs/collisions.md). M is a product of
// one series for each axis, each of which is given its three moments exactly.
#pragma once

#include "kernels/backend/point_scratch.hpp"
#include "kernels/collisions/local_maxwellian.hpp"

namespace vlaskew {

struct Bgk {
  static constexpr const char* label = "vlaskew::Collisions::bgk";
  static constexpr int packs = 2;
  Modes modes;
  Table<const LadderCoefficients> rungs;  ///< (axis, mode)
  Rows local, state;

  /// Where an axis' series starts on the slate.
  [[nodiscard]] KOKKOS_FORCEINLINE_FUNCTION int first_of(int axis) const {
    return (axis > 0 ? modes.count[0] : 0) + (axis > 1 ? modes.count[1] : 0);
  }

  /// Writes the axis' series, of density 1.
  template <class Simd>
  KOKKOS_FORCEINLINE_FUNCTION void expand(int axis, Index line, Index j, const PointScratch& slate) const {
    const auto own = [&](Local::OfAxis which)
                         VLASKEW_INLINED { return get<Simd>(local, line, Local::row(axis, which), j); };
    const int count = modes.count[axis], first = first_of(axis);
    const Simd mean = own(Local::mean);
    GaussianModes<Simd> gaussian(mean, own(Local::shape));
    AxisMoments<Simd> moments;
    for (int n = 0; n < count; ++n) {
      const Simd value = gaussian.next(rungs(axis, n));
      moments.add(n, modes.bands(axis, n), value);
      slate.write(first + n, value);
    }
    const Simd unit = reciprocal(moments.of[0]);
    const Band& last = modes.bands(axis, count - 1);
    const double per_edge = count % 2 != 0 ? 1 / (count * last.integrals[0]) : 0.0;
    const Simd kept = own(Local::keeps) * (per_edge * own(Local::edge) - unit * gaussian.previous);
    const AxisMoments<Simd> lacking{
        {-last.integrals[0] * kept, mean - unit * moments.of[1],
         mean * mean + own(Local::variance) - unit * moments.of[2] - last.integrals[2] * kept}};
    for (int n = 0; n < count; ++n)
      slate.write(first + n, lacking.spread(n, rungs(axis, n), unit * slate.read<Simd>(first + n)));
    slate.write(first + count - 1, slate.read<Simd>(first + count - 1) + kept);
  }

  /// From mode n up to `end` along x.
  template <class Simd>
  KOKKOS_FORCEINLINE_FUNCTION void relax(Index line, Index j, const PointScratch& slate, const ModeIndex& n,
                                         int end) const {
    const Simd fade = get<Simd>(local, line, Local::fade, j);
    Simd height = get<Simd>(local, line, Local::density, j);
    if (modes.dimensions > 1) height *= slate.read<Simd>(first_of(1) + n.of[1]);
    if (modes.dimensions > 2) height *= slate.read<Simd>(first_of(2) + n.of[2]);
    for (int x = n.of[0], row = n.row; x < end; ++x, ++row) {
      const Simd c = get<Simd>(state, line, row, j);
      put(c + fade * (height * slate.read<Simd>(x) - c), state, line, row, j);
    }
  }

  /// All modes of a point.
  template <class Simd>
  KOKKOS_FORCEINLINE_FUNCTION void at(Index line, Index j, const PointScratch& slate) const {
    for (int a = 0; a < modes.dimensions; ++a) expand<Simd>(a, line, j, slate);
    for (int z = 0, row = 0; z < modes.count[2]; ++z) {
      for (int y = 0; y < modes.count[1]; ++y, row += modes.count[0])
        relax<Simd>(line, j, slate, {row, {0, y, z}}, modes.count[0]);
    }
  }
};

}  // namespace vlaskew
