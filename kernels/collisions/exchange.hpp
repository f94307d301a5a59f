// Collisions between species (docs/collisions.md). The moments of all species at a point advance together. Each
// species then relaxes at its summed rate, toward the Maxwellian that makes it land on its new moments.
#pragma once

#include "kernels/collisions/local_maxwellian.hpp"
#include "model/five_moments.hpp"

namespace vlaskew {

/// What `ExchangeMoments` shares between its capacities.
struct ExchangeOperands {
  List<const Frictions> frictions;  ///< just one
  List<const int> members;
  List<SpeciesData> species;
  Rows locals;  ///< the `Local` rows of each member's lines in turn, from `FindMaxwellian` without factors
  bool square_root;
  double duration;
  bool counts;  ///< whether to add to the rows `made` and `missed`
};

/// Rewrites those rows, for at most N members.
template <int N>
struct ExchangeMoments : ExchangeOperands {
  static constexpr const char* label = "vlaskew::Collisions::exchange";
  using Change = typename FiveMoments<N>::Change;

  template <class Simd>
  KOKKOS_INLINE_FUNCTION void at(Index line, Index /*one*/, Index first) const {
    VLASKEW_ROLLED
    for (Index j = first; j < first + width<Simd>; ++j) exchange(line, j);
  }

 private:
  /// One member's `Local` rows at one point.
  struct Column {
    double* first;
    Index stride;

    KOKKOS_FORCEINLINE_FUNCTION double& operator[](Local::Row row) const { return first[row * stride]; }
    KOKKOS_FORCEINLINE_FUNCTION double& operator()(int axis, Local::OfAxis which) const {
      return first[Local::row(axis, which) * stride];
    }
  };

  KOKKOS_INLINE_FUNCTION void exchange(Index line, Index j) const {
    FiveMoments<N> point{frictions(0)};
    const int count = point.frictions.count;
    const auto lines = static_cast<Index>(locals.extent(0)) / count;
    const auto column = [&](int a) {
      return Column{&locals(a * lines + line, 0, j), static_cast<Index>(locals.extent(2))};
    };
    double densest = 0, due[N] = {};
    for (int a = 0; a < N; ++a) point.theta[a] = 1;
    for (int a = 0; a < count; ++a) {
      const SpeciesData& own = species(members(a));
      const Column local = column(a);
      point.density[a] = larger(own.volume * local[Local::density], 0.0);
      point.theta[a] = own.along[0].scale * own.along[0].scale * local(0, Local::variance);
      each_axis(point.frictions.dimensions, [&](auto axis) {
        point.velocity[a][axis] = own.along[axis].shift + own.along[axis].scale * local(axis, Local::mean);
      });
      densest = larger(densest, point.density[a]);
    }
    // A species that its basis cannot hold here takes no part, and nor does one that is lost in round-off.
    const auto takes_part = [&](int a) {
      return column(a)[Local::fade] > 0 && point.density[a] > larger(1e-16 * densest, 1e-100);
    };
    for (int a = 0; a < count; ++a) due[a] = takes_part(a) ? 0 : duration * point.rate_of(a);
    for (int a = 0; a < count; ++a) point.density[a] = takes_part(a) ? point.density[a] : 0;
    const Change change = densest > 0 ? point.after(duration) : Change{};
    for (int a = 0; a < count; ++a) {
      const Column local = column(a);
      const double depth = point.density[a] > 0 ? change.depth[a] : 0;
      const double fade = depth > 1e-150 ? -::expm1(-depth) : 0;
      if (counts) {
        const double collisions = FindMaxwellian::collisions_counted(local[Local::density], fade + due[a]);
        local[Local::made] += collisions;
        local[Local::missed] += local[Local::depth] > 0 ? 0 : collisions;
      }
      const RelaxationFactors::Values factors = RelaxationFactors::of(fade > 0 ? depth : 0, fade);
      local[Local::fade] = fade;
      local[Local::depth] = factors.depth;
      local[Local::gain] = factors.gain;
      each_axis(point.frictions.dimensions, [&](auto axis) { local(axis, Local::offset) = 0; });
      if (fade > 0) square_root ? aim_root(point, change, a, local) : aim_dougherty(point, change, a, local);
    }
  }

  /// Under Dougherty's operator the mean velocity fades toward its target, and the temperature twice as fast.
  KOKKOS_FORCEINLINE_FUNCTION void aim_dougherty(const FiveMoments<N>& point, const Change& change, int a,
                                                 const Column& local) const {
    const double fade = local[Local::fade], warmer = change.theta[a] / (fade * (2 - fade));
    each_axis(point.frictions.dimensions, [&](auto axis) {
      const double inverse = 1 / species(members(a)).along[axis].scale;
      local(axis, Local::mean) -= local(axis, Local::offset) = -inverse * change.velocity[a][axis] / fade;
      const double variance = local(axis, Local::variance) += inverse * inverse * warmer;
      local(axis, Local::shape) = larger(local(axis, Local::shape) + inverse * inverse * warmer, variance / 2);
    });
  }

  /// The square root relaxes to the Maxwellian of its new moments. It must forget more than its collisions erase if
  /// what is left of it lies too far out for those moments.
  KOKKOS_FORCEINLINE_FUNCTION void aim_root(const FiveMoments<N>& point, const Change& change, int a,
                                            const Column& local) const {
    const double theta = point.theta[a], next = theta + change.theta[a];
    double moved = 0;
    each_axis(point.frictions.dimensions,
              [&](auto axis) { moved += change.velocity[a][axis] * change.velocity[a][axis]; });
    const double most_left = smaller(1.2 * next / theta, moved > 0.1 * next ? ::sqrt(0.1 * next / moved) : 1.0);
    const double fade = local[Local::fade] = larger(local[Local::fade], 1 - most_left);
    each_axis(point.frictions.dimensions, [&](auto axis) {
      const double inverse = 1 / species(members(a)).along[axis].scale;
      const double excess = local(axis, Local::present) / local(axis, Local::variance) - 1;
      local(axis, Local::mean) -= local(axis, Local::offset) = -inverse * change.velocity[a][axis];
      local(axis, Local::variance) += inverse * inverse * change.theta[a] / fade * (1 + (1 - fade) * excess);
      local(axis, Local::shape) = inverse * inverse * next;
    });
  }
};

}  // namespace vlaskew
