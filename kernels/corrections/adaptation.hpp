// Moving one species' basis after the plasma (docs/beyond-the-paper.md).
#pragma once

#include "basis/hermite_functions.hpp"
#include "kernels/algebra/sums.hpp"
#include "kernels/corrections/reshape.hpp"

namespace vlaskew {

struct BasisTracker {
  static constexpr int any = 3;
  double mean_velocity[3];  ///< of the species when the basis of each axis was last set
  double thermal_speed[3];
  int moving[4];  ///< whether each axis is to move, and at the index `any` whether any is
};

/// Moves shift and scale by as much as mean velocity and thermal speed have moved, if that is enough.
struct DecideBasis {
  static constexpr const char* label = "vlaskew::Adaptation::decide";
  Modes modes;
  int least_modes;  ///< an axis with fewer stays as it is
  MomentRows moments;
  int species;
  double tolerance;
  bool anchors;  ///< only record the mean velocity and thermal speed, and move nothing
  List<BasisTracker> tracker;
  List<BasisMove> move;

  template <class Simd>
  [[nodiscard]] KOKKOS_FORCEINLINE_FUNCTION Simd term(int k, Index line, Index j) const {
    return moments.of<Simd>(species, k, line, j);
  }

  KOKKOS_INLINE_FUNCTION void finish(const Sums& sums) const {
    BasisTracker& last = tracker(0);
    last.moving[BasisTracker::any] = 0;
    for (int a = 0; a < modes.dimensions; ++a) {
      const Frame frame = modes.data(0).along[a];
      const double mean = sums(1 + a) / sums(0);
      const double variance = sums(1 + modes.dimensions + a) / sums(0) - mean * mean;
      const double velocity = frame.shift + frame.scale * mean;
      const double speed = frame.scale * root(larger(variance, 0.0));
      const double drift = velocity - last.mean_velocity[a];
      const bool sound = sums(0) > 0 && variance > 0 && last.thermal_speed[a] > 0 && modes.count[a] >= least_modes;
      const bool moves =
          !anchors && sound &&
          larger(magnitude(drift), magnitude(speed - last.thermal_speed[a])) > tolerance * frame.scale;
      last.moving[a] = moves ? 1 : 0;
      last.moving[BasisTracker::any] |= last.moving[a];
      move(0).ratio[a] = moves ? speed / last.thermal_speed[a] : 1.0;
      move(0).offset[a] = moves ? drift / frame.scale : 0.0;
      if (moves) modes.data(0).set_frame(a, frame.shift + drift, frame.scale * move(0).ratio[a]);
      if (!moves && !anchors) continue;
      last.mean_velocity[a] = velocity;
      last.thermal_speed[a] = speed;
    }
  }
};

/// The projection onto the new basis is `project` times `evaluate`. An old function times a new one is a polynomial
/// times one Gaussian, so a Gauss-Hermite rule fitted to that Gaussian is exact. Runs over the nodes.
struct BuildRemap {
  static constexpr const char* label = "vlaskew::Adaptation::build_remap";
  List<BasisMove> move;
  int axis;
  List<const double> nodes, weights;
  Table<double> evaluate;  ///< (node, mode)
  Table<double> project;   ///< (mode, node)

  template <class Simd>
  KOKKOS_INLINE_FUNCTION void at(Index /*one*/, Index i, Index /*one*/) const {
    const int modes = static_cast<int>(nodes.extent(0));
    const double ratio = move(0).ratio[axis];
    const double offset = move(0).offset[axis];
    const double spread = root(2 / (1 + ratio * ratio));
    const double xi = spread * nodes(i) - ratio * offset / (1 + ratio * ratio);
    hermite_functions(ratio * xi + offset, modes, 1.0, &evaluate(i, 0));
    hermite_functions(xi, modes, spread * weights(i), &project(0, i), modes);
  }
};

/// Under SW, every column along the axis gets back the three moments that it had before the move, by the smallest
/// change. This runs twice: before the move it only stores them, and afterwards it `restores` them.
struct KeepColumnMoments {
  static constexpr const char* label = "vlaskew::Adaptation::keep_moments";
  Modes modes;
  int axis;
  Rows state;
  Rows before;  ///< three for each column
  List<BasisMove> move;
  Table<const double> duals;  ///< (mode, moment): the change that moves one moment by 1, and the others not at all
  bool restores;

  template <class Simd>
  KOKKOS_INLINE_FUNCTION void at(Index line, Index column, Index j) const {
    const Columns columns = modes.columns(axis);
    const Index first = columns.first_row(column);
    Simd now[3] = {};
    for (int n = 0; n < columns.modes; ++n) {
      const Simd value = get<Simd>(state, line, first + Index{n} * columns.stride, j);
      unrolled<0, 3>([&](auto k) { now[k] += modes.bands(axis, n).integrals[k] * value; });
    }
    if (!restores) return unrolled<0, 3>([&](auto k) { put(now[k], before, line, 3 * column + k, j); });
    const auto old = [&](int k) { return get<Simd>(before, line, 3 * column + k, j); };
    const double r = move(0).ratio[axis];
    const double d = move(0).offset[axis];
    const Simd lacking[3] = {old(0) / r - now[0], (old(1) - d * old(0)) / (r * r) - now[1],
                             (old(2) - 2 * d * old(1) + d * d * old(0)) / (r * r * r) - now[2]};
    for (int n = 0; n < columns.modes; ++n) {
      const Index row = first + Index{n} * columns.stride;
      const Simd change = duals(n, 0) * lacking[0] + duals(n, 1) * lacking[1] + duals(n, 2) * lacking[2];
      put(get<Simd>(state, line, row, j) + change, state, line, row, j);
    }
  }
};

}  // namespace vlaskew
