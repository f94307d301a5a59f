// The Maxwellian that collisions lead to at each point, in terms of xi (docs/collisions.md).
//
// Under SW, with an odd count N, the exact second moment exceeds that of the truncated X X by the *edge*,
// N I_0 C_(N-1). Streaming moves the latter, and turns any filament into an edge. A Maxwellian that followed it
// would feed the filament, so along the axes of space its shape leaves the edge out.
#pragma once

#include "basis/gaussian_tail.hpp"
#include "kernels/algebra/sums.hpp"
#include "kernels/collisions/relaxation_factors.hpp"
#include "kernels/grid/moments.hpp"

namespace vlaskew {

/// What the collisions need of each mode of an axis, beside its `Band`.
struct LadderCoefficients {
  double duals[3];     ///< the change that moves one moment by 1, and the other two not at all
  double rise, ratio;  ///< 1 / sqrt(n + 1), and sqrt(n) times that
};

/// The rows that describe the Maxwellian at each point. `fade`, `depth` and `gain` are copies of the
/// `RelaxationFactors`. Where the basis cannot hold the Maxwellian, they are zero, so that the point does not
/// collide, and the other rows describe the basis' own Maxwellian. `made` and `missed` add up the collisions that
/// were due, and those of them that the basis could not represent.
struct Local {
  enum Row { density, fade, depth, gain, made, missed, first_of_axes };
  enum OfAxis {
    mean,
    present,   ///< the variance now
    variance,  ///< the variance that it relaxes to
    shape,     ///< the variance of BGK's Gaussian, or that of Dougherty's diffusion
    edge,      ///< the edge, divided by the density
    keeps,     ///< 1 where BGK leaves the edge as it is, and else 0
    offset,    ///< the species' own mean, less that of the Maxwellian; zero but between species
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
  int edges;  ///< how many axes have their edge among the moments
  bool square_root, bgk;
  bool counts;  ///< whether to add to the rows `made` and `missed`
  /// Without factors, `fade` only says whether the basis holds the Maxwellian, and `depth` whether its edge is
  /// small too.
  Rows factors, local;

  template <class Simd>
  KOKKOS_INLINE_FUNCTION void at(Index line, Index /*one*/, Index j) const {
    const int dimensions = modes.dimensions;
    const auto moment = [&](int k) { return moments.of<Simd>(species, k, line, j); };
    const auto squared_scale = [&](int a) { return modes.data(0).along[a].scale * modes.data(0).along[a].scale; };
    const auto set = [&](int row, const Simd& value) { put(value, local, line, row, j); };
    const Simd zero{}, one = broadcast<Simd>(1);
    const Simd density = moment(0);
    auto held = density > 1e-280;
    const Simd inverse = 1.0 / (held ? density : one);

    Simd mean[3] = {}, present[3] = {}, edge[3] = {}, used[3] = {};
    Simd theta{};
    each_axis(dimensions, [&](auto a) {
      mean[a] = inverse * moment(1 + a);
      present[a] = inverse * moment(1 + dimensions + a) - mean[a] * mean[a];
      theta += squared_scale(a) / dimensions * present[a];
    });
    held = held && theta > 0.0;
    theta = held ? theta : one;
    auto smooth = held;
    Simd streamed = theta;
    each_axis(dimensions, [&](auto a) {
      const Simd variance = 1 / squared_scale(a) * theta;
      held = held && holds_gaussian(modes.count[a], magnitude(mean[a]), root((square_root ? 2.0 : 1.0) * variance));
      if (a >= edges || modes.count[a] < least_modes_for_edge) return;
      edge[a] = inverse * moment(1 + 2 * dimensions + a);
      smooth = smooth && magnitude(edge[a]) < double{largest_edge} * variance;
      // BGK is stable without this unless the basis is the wider, and then must not damp the edge either.
      if (modes.count[a] % 2 != 0) used[a] = variance < (bgk ? 0.85 : HUGE_VAL) ? one : zero;
      streamed -= squared_scale(a) / dimensions * used[a] * edge[a];
    });

    const Simd shape = smaller<Simd>(larger<Simd>(streamed, 0.5 * theta), 2.0 * theta);
    each_axis(dimensions, [&](auto a) {
      const double unit = 1 / squared_scale(a);
      const Simd variance = bgk ? unit * streamed + used[a] * edge[a] : unit * theta;
      set(Local::row(a, Local::mean), held ? mean[a] : zero);
      set(Local::row(a, Local::present), held ? present[a] : one);
      set(Local::row(a, Local::variance), held ? variance : one);
      set(Local::row(a, Local::shape), held ? unit * shape : one);
      set(Local::row(a, Local::edge), held ? edge[a] : zero);
      set(Local::row(a, Local::keeps), held ? used[a] : zero);
    });
    const auto factor = [&](int row) { return get<Simd>(factors, line, row, j); };
    set(Local::density, density);
    if (!given(factors)) {
      set(Local::fade, held ? one : zero);
      return set(Local::depth, held && smooth ? one : zero);
    }
    set(Local::fade, held ? factor(RelaxationFactors::fade) : zero);
    set(Local::depth, held ? factor(RelaxationFactors::depth) : zero);
    set(Local::gain, held ? factor(RelaxationFactors::gain) : zero);
    if (!counts) return;
    const Simd count = collisions_counted(density, factor(RelaxationFactors::fade));
    set(Local::made, get<Simd>(local, line, Local::made, j) + count);
    set(Local::missed, get<Simd>(local, line, Local::missed, j) + (held && smooth ? zero : count));
  }

  /// The weight of one step in the counts of collisions. It is capped, so that a single bad step at a high rate is
  /// not enough to stop a run.
  template <class Simd>
  [[nodiscard]] KOKKOS_FORCEINLINE_FUNCTION static Simd collisions_counted(const Simd& density, const Simd& fade) {
    return magnitude(density) * smaller<Simd>(fade, broadcast<Simd>(0.01));
  }
};

/// The series of exp(-(xi - mean)^2 / (2 variance)), over its first coefficient.
template <class Simd>
struct GaussianModes {
  Simd push, squeeze;
  Simd current, previous;

  KOKKOS_FORCEINLINE_FUNCTION GaussianModes(const Simd& mean, const Simd& variance) : previous() {
    const Simd inverse = reciprocal(1.0 + variance);
    push = 1.4142135623730951 * (mean * inverse);
    squeeze = (-1.0 + variance) * inverse;
    current = 1.0 + previous;
  }

  /// Each call takes the next mode.
  KOKKOS_FORCEINLINE_FUNCTION Simd next(const LadderCoefficients& ladder) {
    const Simd value = current;
    current = ladder.rise * push * value + ladder.ratio * squeeze * previous;
    return previous = value;
  }
};

/// The integrals of 1, xi and xi^2 under SW, along one axis.
template <class Simd>
struct AxisMoments {
  Simd of[3] = {};

  KOKKOS_FORCEINLINE_FUNCTION void add(int n, const Band& band, const Simd& value) {
    if ((n & 1) != 0) {
      of[1] += band.integrals[1] * value;
    } else {
      of[0] += band.integrals[0] * value;
      of[2] += band.integrals[2] * value;
    }
  }

  /// `value`, plus mode n of a series that has these moments.
  [[nodiscard]] KOKKOS_FORCEINLINE_FUNCTION Simd spread(int n, const LadderCoefficients& ladder,
                                                        const Simd& value) const {
    if ((n & 1) != 0) return value + ladder.duals[1] * of[1];
    return value + ladder.duals[0] * of[0] + ladder.duals[2] * of[2];
  }
};

/// Sums over all points: the particles, the collisions that were due, and those of them that the basis could not
/// represent.
struct CountCollisions {
  static constexpr const char* label = "vlaskew::Collisions::count";
  static constexpr int count = 3;
  Rows local;
  List<double> totals;

  template <class Simd>
  [[nodiscard]] KOKKOS_FORCEINLINE_FUNCTION Simd term(int k, Index line, Index j) const {
    return magnitude(get<Simd>(local, line, k == 0 ? Local::density : k == 1 ? Local::made : Local::missed, j));
  }

  KOKKOS_INLINE_FUNCTION void finish(const Sums& sums) const {
    for (int k = 0; k < count; ++k) totals(k) = sums(k);
  }
};

}  // namespace vlaskew
