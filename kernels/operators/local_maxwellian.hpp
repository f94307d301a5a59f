// The Maxwellian that collisions lead to at each point, in terms of xi (docs/collisions.md).
//
// Under SW, with an odd count N, the exact second moment exceeds that of the truncated X X by the *edge*,
// N I_0 C_(N-1). Streaming moves the latter, and turns any filament into an edge. A Maxwellian that followed it
// would feed the filament, so along the axes of space its shape leaves the edge out.
#pragma once

#include "kernels/algebra/sums.hpp"
#include "kernels/operators/holding.hpp"
#include "kernels/operators/pace.hpp"
#include "kernels/vlasov/moments.hpp"

namespace vlaskew {

/// What the collisions need of each mode of an axis, beside its `Band`.
struct Rung {
  double duals[3];     ///< the change that moves one moment by 1, and the other two not at all
  double rise, ratio;  ///< 1 / sqrt(n + 1), and sqrt(n) times that
};

/// The rows. A point that is left out has no pace, and the basis' own Maxwellian.
struct Local {
  enum Row { density, fade, depth, gain, made, missed, first_of_axes };
  enum OfAxis {
    mean,
    present,   ///< the variance now
    variance,  ///< and in the end
    shape,     ///< that of the Gaussian, or of the diffusion
    edge,      ///< over the density
    keeps,     ///< 1 where BGK leaves the edge as it is, and else 0
    each
  };
  [[nodiscard]] KOKKOS_FORCEINLINE_FUNCTION static int row(int axis, OfAxis which) {
    return first_of_axes + axis * each + which;
  }
};

struct FindMaxwellian {
  static constexpr const char* label = "vlaskew::Collisions::find_maxwellian";
  Modes modes;
  MomentRows moments;  ///< up to the second, and then the edges
  int species;
  int edges;  ///< along so many axes
  bool square_root, bgk;
  bool counts;  ///< the collisions that are made and missed
  Rows pace, local;

  template <class Real>
  KOKKOS_INLINE_FUNCTION void at(Index line, Index /*one*/, Index j) const {
    const int dimensions = modes.dimensions;
    const auto moment = [&](int k) { return moments.of<Real>(species, k, line, j); };
    const auto squared_scale = [&](int a) { return modes.data(0).along[a].scale * modes.data(0).along[a].scale; };
    const auto set = [&](int row, const Real& value) { put(value, local, line, row, j); };
    const Real zero{}, one = broadcast<Real>(1);
    const Real density = moment(0);
    auto held = density > 1e-280;
    const Real inverse = 1.0 / (held ? density : one);

    Real mean[3] = {}, present[3] = {}, edge[3] = {}, used[3] = {};
    Real theta{};
    each_axis(dimensions, [&](auto a) {
      mean[a] = inverse * moment(1 + a);
      present[a] = inverse * moment(1 + dimensions + a) - mean[a] * mean[a];
      theta += squared_scale(a) / dimensions * present[a];
    });
    held = held && theta > 0.0;
    theta = held ? theta : one;
    auto smooth = held;
    Real streamed = theta;
    each_axis(dimensions, [&](auto a) {
      const Real variance = 1 / squared_scale(a) * theta;
      held = held && holds_gaussian(modes.count[a], magnitude(mean[a]), root((square_root ? 2.0 : 1.0) * variance));
      if (a >= edges || modes.count[a] < least_modes_for_edge) return;
      edge[a] = inverse * moment(1 + 2 * dimensions + a);
      smooth = smooth && magnitude(edge[a]) < double{largest_edge} * variance;
      // BGK is stable without this unless the basis is the wider, and then must not damp the edge either.
      if (modes.count[a] % 2 != 0) used[a] = variance < (bgk ? 0.85 : HUGE_VAL) ? one : zero;
      streamed -= squared_scale(a) / dimensions * used[a] * edge[a];
    });

    const Real shape = smaller<Real>(larger<Real>(streamed, 0.5 * theta), 2.0 * theta);
    each_axis(dimensions, [&](auto a) {
      const double unit = 1 / squared_scale(a);
      const Real variance = bgk ? unit * streamed + used[a] * edge[a] : unit * theta;
      set(Local::row(a, Local::mean), held ? mean[a] : zero);
      set(Local::row(a, Local::present), held ? present[a] : one);
      set(Local::row(a, Local::variance), held ? variance : one);
      set(Local::row(a, Local::shape), held ? unit * shape : one);
      set(Local::row(a, Local::edge), held ? edge[a] : zero);
      set(Local::row(a, Local::keeps), held ? used[a] : zero);
    });
    const auto paced = [&](int row) { return get<Real>(pace, line, row, j); };
    set(Local::density, density);
    set(Local::fade, held ? paced(Pace::fade) : zero);
    set(Local::depth, held ? paced(Pace::depth) : zero);
    set(Local::gain, held ? paced(Pace::gain) : zero);
    if (!counts) return;
    const Real count = collisions_counted(density, paced(Pace::fade));
    set(Local::made, get<Real>(local, line, Local::made, j) + count);
    set(Local::missed, get<Real>(local, line, Local::missed, j) + (held && smooth ? zero : count));
  }

  /// A stiff step counts for little, so that it takes more than a moment's trouble to stop a run.
  template <class Real>
  [[nodiscard]] KOKKOS_FORCEINLINE_FUNCTION static Real collisions_counted(const Real& density, const Real& fade) {
    return magnitude(density) * smaller<Real>(fade, broadcast<Real>(0.01));
  }
};

template <class Real>
KOKKOS_FORCEINLINE_FUNCTION Real reciprocal(const Real& value) {
  if constexpr (is_twice<Real>) {
    return {reciprocal(value.low), reciprocal(value.high)};
  } else {
    return 1.0 / value;
  }
}

/// The series of exp(-(xi - mean)^2 / (2 variance)), over its first coefficient.
template <class Real>
struct GaussianModes {
  Real push, squeeze;
  Real current, previous;

  KOKKOS_FORCEINLINE_FUNCTION GaussianModes(const Real& mean, const Real& variance) : previous() {
    const Real inverse = reciprocal(1.0 + variance);
    push = 1.4142135623730951 * (mean * inverse);
    squeeze = (-1.0 + variance) * inverse;
    current = 1.0 + previous;
  }

  /// Each call takes the next mode.
  KOKKOS_FORCEINLINE_FUNCTION Real next(const Rung& rung) {
    const Real value = current;
    current = rung.rise * push * value + rung.ratio * squeeze * previous;
    return previous = value;
  }
};

/// The integrals of 1, xi and xi^2 under SW, along one axis.
template <class Real>
struct AxisMoments {
  Real of[3] = {};

  KOKKOS_FORCEINLINE_FUNCTION void add(int n, const Band& band, const Real& value) {
    if ((n & 1) != 0) {
      of[1] += band.integrals[1] * value;
    } else {
      of[0] += band.integrals[0] * value;
      of[2] += band.integrals[2] * value;
    }
  }

  /// `value`, plus mode n of a series that has these moments.
  [[nodiscard]] KOKKOS_FORCEINLINE_FUNCTION Real spread(int n, const Rung& rung, const Real& value) const {
    if ((n & 1) != 0) return value + rung.duals[1] * of[1];
    return value + rung.duals[0] * of[0] + rung.duals[2] * of[2];
  }
};

/// Over all points: the particles, the collisions that were due, and those of them that the basis failed.
struct CountCollisions {
  static constexpr const char* label = "vlaskew::Collisions::count";
  static constexpr int count = 3;
  Rows local;
  List<double> totals;

  template <class Real>
  [[nodiscard]] KOKKOS_FORCEINLINE_FUNCTION Real term(int k, Index line, Index j) const {
    return magnitude(get<Real>(local, line, k == 0 ? Local::density : k == 1 ? Local::made : Local::missed, j));
  }

  KOKKOS_INLINE_FUNCTION void finish(const Sums& sums) const {
    for (int k = 0; k < count; ++k) totals(k) = sums(k);
  }
};

}  // namespace vlaskew
