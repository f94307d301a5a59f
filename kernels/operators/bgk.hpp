// BGK collisions under SW: C <- C + fade (M - C), which is exact in time (docs/collisions.md). M is a product of
// one series for each axis, each of which is given its three moments exactly.
#pragma once

#include "kernels/operators/local_maxwellian.hpp"
#include "kernels/operators/slate.hpp"

namespace vlaskew {

struct Bgk {
  static constexpr const char* label = "vlaskew::Collisions::bgk";
  static constexpr int packs = 2;
  Modes modes;
  Table<const Rung> rungs;  ///< (axis, mode)
  Rows local, state;

  /// Where an axis' series starts on the slate.
  [[nodiscard]] KOKKOS_FORCEINLINE_FUNCTION int first_of(int axis) const {
    return (axis > 0 ? modes.count[0] : 0) + (axis > 1 ? modes.count[1] : 0);
  }

  /// Writes the axis' series, of density 1.
  template <class Real>
  KOKKOS_FORCEINLINE_FUNCTION void expand(int axis, Index line, Index j, const Slate& slate) const {
    const auto own = [&](Local::OfAxis which)
                         VLASKEW_INLINED { return get<Real>(local, line, Local::row(axis, which), j); };
    const int count = modes.count[axis], first = first_of(axis);
    const Real mean = own(Local::mean);
    GaussianModes<Real> gaussian(mean, own(Local::shape));
    AxisMoments<Real> moments;
    for (int n = 0; n < count; ++n) {
      const Real value = gaussian.next(rungs(axis, n));
      moments.add(n, modes.bands(axis, n), value);
      slate.write(first + n, value);
    }
    const Real unit = reciprocal(moments.of[0]);
    const Band& last = modes.bands(axis, count - 1);
    const double per_edge = count % 2 != 0 ? 1 / (count * last.integrals[0]) : 0.0;
    const Real kept = own(Local::keeps) * (per_edge * own(Local::edge) - unit * gaussian.previous);
    const AxisMoments<Real> lacking{
        {-last.integrals[0] * kept, mean - unit * moments.of[1],
         mean * mean + own(Local::variance) - unit * moments.of[2] - last.integrals[2] * kept}};
    for (int n = 0; n < count; ++n)
      slate.write(first + n, lacking.spread(n, rungs(axis, n), unit * slate.read<Real>(first + n)));
    slate.write(first + count - 1, slate.read<Real>(first + count - 1) + kept);
  }

  /// From mode n up to `end` along x.
  template <class Real>
  KOKKOS_FORCEINLINE_FUNCTION void relax(Index line, Index j, const Slate& slate, const ModeIndex& n,
                                         int end) const {
    const Real fade = get<Real>(local, line, Local::fade, j);
    Real height = get<Real>(local, line, Local::density, j);
    if (modes.dimensions > 1) height *= slate.read<Real>(first_of(1) + n.of[1]);
    if (modes.dimensions > 2) height *= slate.read<Real>(first_of(2) + n.of[2]);
    for (int x = n.of[0], row = n.row; x < end; ++x, ++row) {
      const Real c = get<Real>(state, line, row, j);
      put(c + fade * (height * slate.read<Real>(x) - c), state, line, row, j);
    }
  }

  /// All modes of a point.
  template <class Real>
  KOKKOS_FORCEINLINE_FUNCTION void at(Index line, Index j, const Slate& slate) const {
    for (int a = 0; a < modes.dimensions; ++a) expand<Real>(a, line, j, slate);
    for (int z = 0, row = 0; z < modes.count[2]; ++z) {
      for (int y = 0; y < modes.count[1]; ++y, row += modes.count[0])
        relax<Real>(line, j, slate, {row, {0, y, z}}, modes.count[0]);
    }
  }
};

}  // namespace vlaskew
