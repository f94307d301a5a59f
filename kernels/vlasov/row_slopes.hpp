// The derivatives that a CPU takes as it goes along a row of the Vlasov operator.
#pragma once

#include "kernels/vlasov/vlasov_cpu.hpp"

#if !VLASKEW_GPU

namespace vlaskew {

inline Index halo_of(const Mesh& mesh) { return round_up(mesh.along[0].reach, line); }
inline Index flux_row_size(const Mesh& mesh) { return mesh.pitch + 2 * halo_of(mesh) + line; }

/// D_x V_x C from j on, by shifts between registers. `here` is V_x C, and `before` the register before that,
/// which moves on.
template <bool plain, class Real>
KOKKOS_FORCEINLINE_FUNCTION Real shifted_slope(const Vlasov& vlasov, const Coupling& x, Index line_index, Index row,
                                               Index j, Real here, Pack& before) {
  const Derivative& along_x = vlasov.mesh.along[0];
  const Index points = along_x.points;
  const auto flux = [&](Index i) VLASKEW_INLINED { return vlasov.flux<Pack>(x, line_index, row, i); };
  const Index end = j + width<Real>;
  Pack after = flux(end < points ? end : end - points);
  // The period may end within a register.
  const bool at_seam = __builtin_expect(end + pack_lanes > points && points % pack_lanes != 0, 0);
  if (at_seam) {
    alignas(64) double ends[2 * pack_lanes];
    store(ends, flux(points - pack_lanes));
    store(ends + pack_lanes, flux(0));
    const Pack seam = load<Pack>(ends + pack_lanes - points % pack_lanes);
    if (end < points) after = seam;
    if (end > points) last_pack(here) = seam;
  }
  const auto term = [&](auto d) VLASKEW_INLINED {
    return along_x.near[d - 1] * shifted_difference<decltype(d)::value>(before, here, after);
  };
  // Weights past the reach are zero.
  Real slope = term(Constant<1>{}) + term(Constant<2>{});
  if (!plain && along_x.reach > 2) slope += term(Constant<3>{}) + term(Constant<4>{});
  if (at_seam) slope = zero_from(points, j, slope);
  before = last_pack(here);
  return slope;
}

/// The same for any reach and any points. The flux goes into scratch, continued around the period, a row ahead of
/// its use: the processor cannot read across two stores that are still on their way.
class StoredSlopes {
 public:
  StoredSlopes(const Vlasov& vlasov, double* scratch)
      : vlasov_(vlasov), flux_(scratch + halo_of(vlasov.mesh)), next_flux_(flux_ + flux_row_size(vlasov.mesh)) {}

  KOKKOS_FORCEINLINE_FUNCTION void start(const Coupling& x, Index line_index, Index row) {
    if (row != next_row_) find_flux(x, line_index, row);
    std::swap(flux_, next_flux_);
    next_row_ = x.upper != 0 ? row + 1 : -1;
    if (x.upper == 0) return;
    const Modes& modes = vlasov_.modes;
    find_flux({modes.data(0).along[0], modes.bands(0, static_cast<int>(next_row_) % modes.count[0])}, line_index,
              next_row_);
  }

  template <class Real>
  [[nodiscard]] KOKKOS_FORCEINLINE_FUNCTION Real next(Index j) const {
    const Derivative& along_x = vlasov_.mesh.along[0];
    // A register's worth of distances at a time, in two sums that do not wait for each other.
    Real sums[2] = {};
    for (int first = 0; first < along_x.reach; first += pack_lanes) {
      const Real right = load<Real>(flux_ + j + first);
      const Real left = load<Real>(flux_ + j - first - pack_lanes);
      const Pack after_right = load<Pack>(flux_ + j + first + width<Real>);
      const Pack after_left = load<Pack>(flux_ + j - first - pack_lanes + width<Real>);
      unrolled<0, pack_lanes>([&](auto i) VLASKEW_INLINED {
        constexpr int d = decltype(i)::value + 1;
        if (first + d > along_x.reach) return;
        sums[d % 2] += along_x.weights(first + i) *
                       (moved_on<d>(right, after_right) - moved_on<pack_lanes - d>(left, after_left));
      });
    }
    return zero_from(along_x.points, j, sums[0] + sums[1]);
  }

 private:
  KOKKOS_FORCEINLINE_FUNCTION void find_flux(const Coupling& x, Index line_index, Index row) const {
    const int points = vlasov_.mesh.points();
    const int reach = vlasov_.mesh.along[0].reach;
    double* const flux = next_flux_;
    for (Index j = 0; j < points; j += pack_lanes) store(flux + j, vlasov_.flux<Pack>(x, line_index, row, j));
    for (Index d = 0; points >= line && d < reach; d += pack_lanes) {
      store(flux + points + d, vlasov_.flux<Pack>(x, line_index, row, d));
      store(flux - d - pack_lanes, vlasov_.flux<Pack>(x, line_index, row, points - d - pack_lanes));
    }
    for (int d = 0; points < line && d < reach; ++d) {
      flux[points + d] = flux[d];
      flux[-1 - d] = flux[points - 1 - d];
    }
  }

  const Vlasov& vlasov_;
  double *flux_, *next_flux_;
  Index next_row_ = -1;
};

/// The derivative along y or z on one line. It reads other lines as vectors, from the state or from a halo.
class Across {
 public:
  Across() = default;
  Across(const Vlasov& vlasov, const Rows& halo, const Line& line, int axis)
      : reach_(vlasov.mesh.along[axis].reach) {
    const Mesh& mesh = vlasov.mesh;
    const Derivative& along = mesh.along[axis];
    const auto at_distance = [&](int d) {
      const int i = line.at[axis] + d;
      if (given(halo) && (i < 0 || i >= along.points)) {
        const Index plane = reach_ + (i < 0 ? i : i - along.points);
        return line_of(halo, plane * mesh.along[3 - axis].points + line.at[3 - axis]);
      }
      return line_of(vlasov.in, mesh.beside(line, axis, (i + near_reach * along.points) % along.points));
    };
    const Vector own = line_of(vlasov.in, line.index);
    for (int d = 0; d < near_reach; ++d)
      terms_[d] = d < reach_ ? Term{along.near[d], at_distance(d + 1), at_distance(-d - 1)} : Term{0, own, own};
  }

  [[nodiscard]] bool is_near() const { return reach_ <= near_reach; }

  template <bool plain, class Real>
  KOKKOS_FORCEINLINE_FUNCTION void look_ahead(Index i) const {
    const auto pair = [&](const Term& t) VLASKEW_INLINED {
      prefetch<Real>(t.ahead, i);
      prefetch<Real>(t.behind, i);
    };
    if (reach_ > 0) pair(terms_[0]), pair(terms_[1]);
    if (!plain && reach_ > 2) pair(terms_[2]), pair(terms_[3]);
  }

  template <bool plain, class Real>
  [[nodiscard]] KOKKOS_FORCEINLINE_FUNCTION Real minus_slope(Index i) const {
    const auto term = [&](const Term& t)
                          VLASKEW_INLINED { return t.weight * (get<Real>(t.behind, i) - get<Real>(t.ahead, i)); };
    if (reach_ == 0) return Real{};
    Real sum = term(terms_[0]) + term(terms_[1]);
    if (!plain && reach_ > 2) sum += term(terms_[2]) + term(terms_[3]);
    return sum;
  }

 private:
  static constexpr int near_reach = Derivative::near_reach;
  struct Term {
    double weight;
    Vector ahead, behind;
  };
  int reach_ = 0;
  Term terms_[near_reach] = {};
};

}  // namespace vlaskew

#endif
