// Collisions for one CPU thread, which takes all modes of one or two packs of points at a time.
#include "kernels/collisions/bgk.hpp"
#include "kernels/collisions/bgk_root.hpp"
#include "kernels/collisions/dougherty.hpp"
#include "kernels/cpu/collisions/hooks.hpp"

namespace vlaskew::cpu {
namespace {

constexpr int most_packs = 2;

struct DoughertyAtPoint : Dougherty {
  static constexpr int packs = room_for_packs;

  template <class Simd>
  KOKKOS_FORCEINLINE_FUNCTION void at(Index line, Index j, const PointScratch& scratch) const {
    for (int a = 0; a < modes.dimensions; ++a) {
      const Columns columns = modes.columns(a);
      for (int c = 0; c < columns.count; ++c) {
        const auto own = column<Simd, false>(scratch, line, j, a, columns, c);
        AxisMoments<Simd> moments;
        if (c == 0) own.factor(moments);
        if (c > 0) own.solve_lower(moments);
        own.finish(moments);
      }
    }
  }
};

struct BgkAtPoint : Bgk {
  static constexpr int packs = 2;

  template <class Simd>
  KOKKOS_FORCEINLINE_FUNCTION void at(Index line, Index j, const PointScratch& scratch) const {
    for (int a = 0; a < modes.dimensions; ++a) expand<Simd>(a, line, j, scratch);
    for (int z = 0, row = 0; z < modes.count[2]; ++z) {
      for (int y = 0; y < modes.count[1]; ++y, row += modes.count[0])
        relax<Simd>(line, j, scratch, {row, {0, y, z}}, modes.count[0]);
    }
  }
};

template <int V>
struct BgkRootAtPoint : BgkRoot<V> {
  template <class Simd>
  KOKKOS_FORCEINLINE_FUNCTION void at(Index line, Index j, const PointScratch& scratch) const {
    this->template collide<Simd>(OneThread{}, line, j, scratch);
  }
};

/// Calls `kernel.at<Simd>(line, j, scratch)` for a block of neighbouring points.
template <class Kernel>
struct InBlocks {
  static_assert(packs_of<Kernel> <= most_packs);
  static constexpr const char* label = Kernel::label;
  static constexpr Index lanes = Index{packs_of<Kernel>} * pack_lanes;
  Kernel kernel;
  Index rows, points;

  VLASKEW_OUTLINED void operator()(const TeamHandle<SerialTeam>& team, Index line, Index /*one*/,
                                   Index block) const {
    const Kernel own = kernel;  // no store can change this copy, so it may stay in registers
    along_row<packs_of<Kernel>>(block * lanes, smaller(points, (block + 1) * lanes),
                                [&](auto simd, Index j) VLASKEW_INLINED {
                                  using Simd = decltype(simd);
                                  const Rows scratch = view_of<Rows>(team.scratch, 1, rows, width<Simd>);
                                  own.template at<Simd>(line, j, PointScratch{scratch, 0, 0});
                                });
  }
};

template <class Kernel>
void at_each_point(const Threads& threads, const PointScratchPool& pool, const Kernel& kernel) {
  constexpr Index lanes = InBlocks<Kernel>::lanes;
  const Box points = pool.box(1);
  threads.for_teams({points.outer, 1, divide_up(points.inner, lanes)}, lanes * 2 * kernel.modes.total,
                    InBlocks<Kernel>{kernel, pool.rows(), points.inner});
}

}  // namespace

Index scratch_for_collisions(Index rows) { return rows * most_packs * pack_lanes; }

void collide(const Threads& threads, CollisionScheme scheme, const PointScratchPool& pool,
             const CollisionOperands& operands) {
  const Modes& modes = operands.modes;
  if (scheme == CollisionScheme::dougherty)
    return at_each_point(
        threads, pool, DoughertyAtPoint{{modes, operands.ladder, operands.local, operands.state, operands.spare}});
  if (scheme == CollisionScheme::bgk)
    return at_each_point(threads, pool, BgkAtPoint{{modes, operands.ladder, operands.local, operands.state}});
  with_dimensions(modes.dimensions, [&](auto dimensions) {
    using Kernel = BgkRootAtPoint<decltype(dimensions)::value>;
    at_each_point(threads, pool, Kernel{{modes, operands.ladder, operands.local, operands.state, operands.counts}});
  });
}

}  // namespace vlaskew::cpu
