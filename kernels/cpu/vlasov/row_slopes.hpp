// The derivatives that a CPU takes as it goes along a row of the Vlasov operator.
#pragma once

#include "kernels/cpu/algebra/hooks.hpp"
#include "kernels/cpu/vlasov/drivers.hpp"

namespace vlaskew::cpu {

/// D_x V_x C along some rows, by shifts between registers. `flux(simd, k, d)` gives V_x C in the row k, from d
/// points after the present one.
template <int rows>
class ShiftedSlopes {
 public:
  template <class Flux>
  KOKKOS_FORCEINLINE_FUNCTION void start(const Derivative& along_x, Index j, const Flux& flux) {
    unrolled<0, rows>([&](auto k) VLASKEW_INLINED {
      before_[k] = flux(Pack{}, k, (j == 0 ? along_x.points : 0) - pack_lanes);
      if (keeps) after_[k] = flux(Pack{}, k, 0);
    });
  }

  template <bool plain, class Simd, class Flux>
  KOKKOS_FORCEINLINE_FUNCTION void next(const Derivative& along_x, Index j, const Flux& flux, Simd* slopes) {
    const auto each = [](const auto& body) VLASKEW_INLINED { unrolled<0, rows>(body); };
    const Index left = along_x.points - j;
    Simd here[rows];
    each([&](auto k) VLASKEW_INLINED {
      here[k] = flux(Simd{}, k, 0);
      if (keeps) first_pack(here[k]) = after_[k];
    });
    const auto finish = [&]() VLASKEW_INLINED {
      each([&](auto k) VLASKEW_INLINED {
        const auto term = [&](auto d) VLASKEW_INLINED {
          return along_x.near[d - 1] * shifted_difference<decltype(d)::value>(before_[k], here[k], after_[k]);
        };
        // Weights past the reach are zero.
        slopes[k] = term(Constant<1>{}) + term(Constant<2>{});
        if (!plain && along_x.reach > 2) slopes[k] += term(Constant<3>{}) + term(Constant<4>{});
        before_[k] = last_pack(here[k]);
      });
    };
    const Index onward = left > width<Simd> ? width<Simd> : width<Simd> - along_x.points;
    each([&](auto k) VLASKEW_INLINED { after_[k] = flux(Pack{}, k, onward); });
    if (__builtin_expect(left >= width<Simd> + pack_lanes || left == width<Simd>, 1)) return finish();
    // The period ends within a register.
    each([&](auto k) VLASKEW_INLINED {
      const Pack wrap =
          pick(lane_numbers(-left & (pack_lanes - 1)), flux(Pack{}, k, left - pack_lanes), flux(Pack{}, k, -j));
      if (left > width<Simd>) after_[k] = wrap;
      if (left < width<Simd>) last_pack(here[k]) = wrap;
    });
    finish();
    each([&](auto k) VLASKEW_INLINED { slopes[k] = zero_from(left, 0, slopes[k]); });
  }

 private:
  /// Whether the next register's fluxes are kept for the next call. That does not pay for a single row, which comes
  /// in several registers, and whose fluxes the magnetic force needs anyway.
  static constexpr bool keeps = rows > 1;
  Pack before_[rows] = {}, after_[rows] = {};
};

/// The same for any reach and any points, on a part of one line: the fluxes of some rows, times the matrix of D_x.
class StoredSlopes {
 public:
  StoredSlopes(const Vlasov& vlasov, double* scratch, Index line, Index first_point, Index end_point)
      : vlasov_(vlasov), scratch_(scratch), line_(line), first_point_(first_point), end_point_(end_point) {}

  static Index scratch_size(const Mesh& mesh) {
    return shifts_suffice(mesh.along[0]) ? 0 : 2 * (block + 1) * mesh.pitch;
  }

  /// Moves on to the next row. The rows must come in order, for the modes along x up to `end`.
  KOKKOS_FORCEINLINE_FUNCTION void start(Index row, int mode, int end) {
    if (left_ == 0) find_block(row, mode, left_ = smaller(block, end - mode));
    own_ += vlasov_.mesh.pitch;
    --left_;
  }

  template <class Simd>
  [[nodiscard]] KOKKOS_FORCEINLINE_FUNCTION Simd next(Index j) const {
    return zero_from(vlasov_.mesh.points(), j, load<Simd>(own_ + j));
  }

 private:
  static constexpr int block = 24;

  /// The rows of the matrix are one periodic sequence, each moved on by a point.
  void lay_out_weights() const {
    const Derivative& along_x = vlasov_.mesh.along[0];
    const int points = along_x.points;
    std::fill_n(scratch_, points, 0.0);
    for (int d = 1; d <= along_x.reach; ++d) {
      const int place = d < points ? d : d % points;
      scratch_[place] -= along_x.weights(d - 1);
      scratch_[place == 0 ? 0 : points - place] += along_x.weights(d - 1);
    }
    for (Index i = points; i < 2 * vlasov_.mesh.pitch; ++i) scratch_[i] = scratch_[i - points];
  }

  __attribute__((noinline)) void find_block(Index row, int mode, int rows) {
    if (own_ == nullptr) lay_out_weights();
    const Modes& modes = vlasov_.modes;
    const Index points = vlasov_.mesh.points();
    const Index pitch = vlasov_.mesh.pitch;
    double* const fluxes = scratch_ + 2 * pitch;
    double* const slopes = fluxes + block * pitch;
    for (int r = 0; r < rows; ++r) {
      const ModeCoupling x{modes.data(0).along[0], modes.bands(0, mode + r)};
      // The row's first value is subtracted, so that the slope of a uniform row is exactly zero.
      const double pivot = vlasov_.flux<Pack>(x, line_, row + r, 0)[0];
      for (Index j = 0; j < points; j += pack_lanes)
        store(fluxes + r * pitch + j, vlasov_.flux<Pack>(x, line_, row + r, j) - pivot);
    }
    multiply_alone({{slopes + first_point_, pitch},
                    {fluxes, pitch},
                    {scratch_ + points + first_point_, -1},
                    rows,
                    points,
                    end_point_ - first_point_});
    own_ = slopes - pitch;
  }

  const Vlasov& vlasov_;
  double* scratch_;
  Index line_, first_point_, end_point_;
  const double* own_ = nullptr;  ///< the slopes of this row
  int left_ = 0;                 ///< how many rows after it have their slopes ready
};

/// The derivative along y or z on one line. It reads other lines as vectors, from the state or from a halo.
class SlopeAcrossLines {
 public:
  SlopeAcrossLines() = default;
  SlopeAcrossLines(const Vlasov& vlasov, const Rows& halo, const Line& line, int axis)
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

  [[nodiscard]] bool is_absent() const { return reach_ == 0; }
  [[nodiscard]] bool is_near() const { return reach_ <= near_reach; }

  /// The furthest line ahead that the near stencil reads, or the line so many `before` that one.
  [[nodiscard]] Vector furthest(int before) const {
    return terms_[larger(smaller(reach_, near_reach) - 1 - before, 0)].ahead;
  }

  template <bool plain, class Simd>
  [[nodiscard]] KOKKOS_FORCEINLINE_FUNCTION Simd minus_slope(Index i) const {
    const auto term = [&](const Term& t)
                          VLASKEW_INLINED { return t.weight * (get<Simd>(t.behind, i) - get<Simd>(t.ahead, i)); };
    Simd sum = term(terms_[0]) + term(terms_[1]);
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

}  // namespace vlaskew::cpu
