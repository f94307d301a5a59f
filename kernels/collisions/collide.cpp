// The kernels of the collisions. Most schemes first prepare each axis of each point, and then have a thread for
// each column of modes.
#include "kernels/collisions/collide.hpp"

#include "kernels/collisions/bgk.hpp"
#include "kernels/collisions/bgk_root.hpp"
#include "kernels/collisions/by_degree.hpp"
#include "kernels/collisions/dougherty_parts.hpp"

#if VLASKEW_CPU_TUNING
#include "kernels/cpu/collisions/hooks.hpp"
#endif

namespace vlaskew {
namespace {

/// With one axis, a point has only one column.
struct DoughertyPoints {
  static constexpr const char* label = Dougherty::label;
  Dougherty kernel;
  Rows all_scratch;

  template <class Simd>
  KOKKOS_FORCEINLINE_FUNCTION void at(Index line, Index /*one*/, Index j) const {
    const PointScratch scratch{all_scratch, line, j};
    const auto column = kernel.column<Simd, false>(scratch, line, j, 0, kernel.modes.columns(0), 0);
    AxisMoments<Simd> moments;
    column.factor(moments);
    column.finish(moments);
  }
};

struct FactorDougherty {
  static constexpr const char* label = "vlaskew::Collisions::factor";
  Dougherty kernel;
  Rows all_scratch;

  template <class Simd>
  KOKKOS_FORCEINLINE_FUNCTION void at(Index line, Index item, Index j) const {
    const auto axis = static_cast<int>(item);
    AxisMoments<Simd> unused;
    kernel
        .column<Simd, true>(PointScratch{all_scratch, line, j}, line, j, axis, {kernel.modes.count[axis], 1, 1}, 0)
        .factor(unused);
  }
};

struct DoughertyColumns {
  static constexpr const char* label = Dougherty::label;
  Dougherty kernel;
  Rows all_scratch;
  int axis;
  Columns columns;

  template <class Simd>
  KOKKOS_FORCEINLINE_FUNCTION void at(Index line, Index number, Index j) const {
    const PointScratch scratch{all_scratch, line, j};
    const auto column = kernel.column<Simd, true>(scratch, line, j, axis, columns, number);
    AxisMoments<Simd> moments;
    column.solve_lower(moments);
    column.finish(moments);
  }
};

struct ExpandMaxwellian {
  static constexpr const char* label = "vlaskew::Collisions::expand";
  Bgk kernel;
  Rows all_scratch;

  template <class Simd>
  KOKKOS_FORCEINLINE_FUNCTION void at(Index line, Index axis, Index j) const {
    kernel.expand<Simd>(static_cast<int>(axis), line, j, PointScratch{all_scratch, line, j});
  }
};

struct BgkRuns {
  static constexpr const char* label = Bgk::label;
  Bgk kernel;
  Rows all_scratch;
  Runs runs;

  template <class Simd>
  KOKKOS_FORCEINLINE_FUNCTION void at(Index line, Index run, Index j) const {
    const ModeIndex n = runs.start<3>(kernel.modes, run);
    kernel.relax<Simd>(line, j, PointScratch{all_scratch, line, j}, n, runs.end(kernel.modes, n));
  }
};

/// Its columns are coupled through Newton's method, so the threads of a point stay together in one kernel.
template <int V>
struct BgkRootPoints {
  static constexpr const char* label = BgkRoot<V>::label;
  BgkRoot<V> kernel;
  Rows all_scratch;

  template <class Simd, class Threads>
  KOKKOS_FORCEINLINE_FUNCTION void at(const Threads& threads, Index line, Index /*one*/, Index j) const {
    kernel.template collide<Simd>(threads, line, j, PointScratch{all_scratch, line, j});
  }
};

void launch_dougherty(Device& device, const PointScratchPool& pool, const Dougherty& kernel) {
  const Modes& modes = kernel.modes;
  if (modes.dimensions == 1) {
    const Box box = pool.box(1);
    const PointWork work = DoughertyParts::work(modes.count[0]);
    if (lay_out(device, box.outer * box.inner, work).parts == 1)
      return device.launch_each(box, DoughertyPoints{kernel, pool.all()});
    return launch_for_points(device, box, work, DoughertyParts{kernel, pool.all()});
  }
  device.launch_each(pool.box(modes.dimensions), FactorDougherty{kernel, pool.all()});
  for (int a = 0; a < modes.dimensions; ++a)
    device.launch_each(pool.box(modes.columns(a).count), DoughertyColumns{kernel, pool.all(), a, modes.columns(a)});
}

void launch_bgk(Device& device, const PointScratchPool& pool, const Bgk& kernel) {
  const Runs runs(kernel.modes);
  device.launch_each(pool.box(kernel.modes.dimensions), ExpandMaxwellian{kernel, pool.all()});
  device.launch_each(pool.box(runs.count(kernel.modes)), BgkRuns{kernel, pool.all(), runs});
}

void collide_by_degree(Device& device, CollisionScheme scheme, const PointScratchPool& pool,
                       const CollisionOperands& operands) {
  const Modes& modes = operands.modes;
  const Box axes = pool.box(modes.dimensions), columns = pool.box(static_cast<Index>(modes.heads.size()));
  const Index effort = modes.count[0];
  if (scheme == CollisionScheme::bgk) {
    const Bgk kernel{modes, operands.ladder, operands.local, operands.state};
    device.for_each(axes, ExpandMaxwellian{kernel, pool.all()}, effort);
    return device.for_each(columns, BgkByDegree{kernel, pool.all()}, effort);
  }
  const Dougherty kernel{modes, operands.ladder, operands.local, operands.state, operands.spare};
  device.for_each(axes, FactorDougherty{kernel, pool.all()}, effort);
  for (int a = 0; a < modes.dimensions; ++a)
    device.for_each(columns, DoughertyByDegree{kernel, pool.all(), a}, effort);
}

/// Whether the CPU tuning takes all modes of a point on one thread.
bool is_tuned(const Device& device, const Modes& modes) { return device.direct() && !modes.by_degree; }

}  // namespace

PointScratchPool::PointScratchPool(Device& device, const Box& points, Index pitch, Index rows, const Modes& modes)
    : points_(points), rows_(rows) {
#if VLASKEW_CPU_TUNING
  if (is_tuned(device, modes)) device.reserve_scratch(cpu::scratch_for_collisions(rows));
#endif
  if (!is_tuned(device, modes))
    all_ = device.allocate<Rows>("vlaskew::Collisions::scratch", points.outer, rows, pitch);
}

Index collision_scratch_rows(const Device& device, CollisionScheme scheme, const Modes& modes) {
  if (scheme == CollisionScheme::dougherty) {
    if (!device.direct() && modes.dimensions == 1) return Index{DoughertyParts::entries_per_mode} * modes.count[0];
    return Index{is_tuned(device, modes) ? 1 : modes.dimensions} * Dougherty::entries_per_mode(modes.dimensions) *
           static_cast<Index>(modes.bands.extent(1));
  }
  Index all = 0;
  for (int a = 0; a < modes.dimensions; ++a) all += modes.count[a];
  return scheme == CollisionScheme::bgk ? all : BgkRoot<3>::table_rows + BgkRoot<3>::entries_per_mode * all;
}

void collide(Device& device, CollisionScheme scheme, const PointScratchPool& pool,
             const CollisionOperands& operands) {
  if (operands.modes.by_degree) return collide_by_degree(device, scheme, pool, operands);
#if VLASKEW_CPU_TUNING
  if (device.direct()) return cpu::collide(device.threads(), scheme, pool, operands);
#endif
  const Modes& modes = operands.modes;
  if (scheme == CollisionScheme::dougherty)
    return launch_dougherty(device, pool, {modes, operands.ladder, operands.local, operands.state, operands.spare});
  if (scheme == CollisionScheme::bgk)
    return launch_bgk(device, pool, {modes, operands.ladder, operands.local, operands.state});
  with_dimensions(modes.dimensions, [&](auto dimensions) {
    constexpr int V = decltype(dimensions)::value;
    const BgkRoot<V> kernel{modes, operands.ladder, operands.local, operands.state, operands.counts};
    launch_for_points(device, pool.box(1), {modes.columns(0).count, 200 * V + Index{100} * modes.count[0]},
                      BgkRootPoints<V>{kernel, pool.all()});
  });
}

}  // namespace vlaskew
