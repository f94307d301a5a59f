// The Vlasov operator, for every dimension and back end:
//
//   dC/dt = - sum_a D_a V_a C + (q/m) sum_a G_a (E + V x B)_a C,
//
// where V_a multiplies by v_a and G_a is -d/dv_a; each couples a mode to its two neighbours along the axis a.
// Matrices of different axes commute, so with the two magnetic terms of each plane given to its later axis,
//
//   dC/dt = sum_b V_b (-D_b C + sum_(a<b) B_ab G_a C) + G_b (E_b C - sum_(a<b) B_ab V_a C).
//
// The two brackets are a mode's `Flow` along b. It needs no other mode along b, so a kernel that marches that way
// finds it once, and hands it to both neighbours. The kernel is in vlasov_teams.cpp. The tuned drivers in
// kernels/cpu/vlasov/ use the same terms, and differ only in how they march and take differences.
#pragma once

#include "kernels/algebra/stages.hpp"
#include "kernels/backend/device.hpp"
#include "kernels/grid/mesh.hpp"
#include "kernels/grid/modes.hpp"

namespace vlaskew {

/// The two brackets above: V_b acts on `carried`, and (q/m) G_b on `pushed`.
template <class Simd>
struct Flow {
  Simd carried, pushed;
};

/// One row of V_a and of (q/m) G_a. The first is symmetric and the second anti-symmetric, so it is a column too.
struct ModeCoupling {
  int lower, upper;  ///< the offsets of the neighbours; past the ends any row will do, as its weight is zero
  double below, centre, above;
  double push_below, push_above;

  ModeCoupling() = default;
  KOKKOS_FORCEINLINE_FUNCTION ModeCoupling(const Frame& frame, double s_below, double s_above, int to_lower,
                                           int to_upper)
      : lower(to_lower),
        upper(to_upper),
        below(frame.scale * s_below),
        centre(frame.shift),
        above(frame.scale * s_above),
        push_below(frame.push * s_below),
        push_above(frame.push * s_above) {}
  KOKKOS_FORCEINLINE_FUNCTION ModeCoupling(const Frame& frame, const Band& band)
      : ModeCoupling(frame, band.near[0], band.near[1], band.near_offset[0], band.near_offset[1]) {}

  /// `velocity` gives V_a C, and `kick` gives (q/m) G_a C. `c.at(offset)` is the coefficient so many rows away.
  template <class From>
  [[nodiscard]] KOKKOS_FORCEINLINE_FUNCTION auto velocity(const From& c) const {
    return below * c.at(lower) + centre * c.at(0) + above * c.at(upper);
  }
  template <class From>
  [[nodiscard]] KOKKOS_FORCEINLINE_FUNCTION auto kick(const From& c) const {
    return push_below * c.at(lower) - push_above * c.at(upper);
  }

  /// What the flows of this mode and its neighbours add to its rate.
  template <class Simd>
  [[nodiscard]] KOKKOS_FORCEINLINE_FUNCTION Simd gather(const Flow<Simd>& under, const Flow<Simd>& same,
                                                        const Flow<Simd>& over) const {
    return below * under.carried + push_below * under.pushed + centre * same.carried + above * over.carried -
           push_above * over.pushed;
  }
  /// `rate`, with what this mode's flow adds to the neighbour below, or above.
  template <class Simd>
  [[nodiscard]] KOKKOS_FORCEINLINE_FUNCTION Simd pass_down(const Flow<Simd>& flow, const Simd& rate) const {
    return rate + below * flow.carried - push_below * flow.pushed;
  }
  template <class Simd>
  [[nodiscard]] KOKKOS_FORCEINLINE_FUNCTION Simd pass_up(const Flow<Simd>& flow) const {
    return above * flow.carried + push_above * flow.pushed;
  }
};

/// A mode's row, and its couplings along each of the V velocity axes.
template <int V>
struct Mode {
  Index row;
  ModeCoupling along[V];

  Mode() = default;
  KOKKOS_FORCEINLINE_FUNCTION Mode(const Modes& modes, const ModeIndex& n) : row(n.row) {
    unrolled<0, V>([&](auto a) VLASKEW_INLINED {
      along[a] = {modes.data(0).along[a], modes.bands(a.value, n.of[a])};
    });
  }
};

/// Reads the coefficients around one mode at one point, and the fields there. The rows of `fields` are E_x, E_y,
/// E_z, B_x, B_y and B_z; trailing ones that do not act are left out.
template <class Number>
struct ModeReader {
  using Simd = Number;
  const Rows& coefficients;
  const Rows& fields;
  Index line, row, j;

  [[nodiscard]] KOKKOS_FORCEINLINE_FUNCTION Simd at(int offset) const {
    return get<Simd>(coefficients, line, row + offset, j);
  }
  [[nodiscard]] KOKKOS_FORCEINLINE_FUNCTION Simd field(int component) const {
    return get<Simd>(fields, line, component, j);
  }
};

/// The operands of the operator, which acts on `in` under `fields` and hands its result to `update`. If `base` is
/// given, this is the Jacobian at that state: `in` is a change of the state, and `change` that of the fields.
struct Vlasov {
  Modes modes;
  Mesh mesh;
  Update update;
  Rows in, fields;
  Rows base = {}, change = {};

  /// Adds the force's part of the flow along b. Only the couplings of the earlier axes matter.
  template <int b, class AnyCoupling, class From, class Simd>
  KOKKOS_FORCEINLINE_FUNCTION static void add_force(const AnyCoupling* along, const From& c, bool magnetic,
                                                    Flow<Simd>& flow) {
    flow.pushed += c.field(b) * c.at(0);
    if (!magnetic) return;
    unrolled<0, b>([&](auto a) VLASKEW_INLINED {
      const Simd normal = c.field(6 - a - b);
      if (a + 1 == b) {
        flow.carried += normal * along[a].kick(c);
        flow.pushed -= normal * along[a].velocity(c);
      } else {  // the plane of x and z turns the other way
        flow.carried -= normal * along[a].kick(c);
        flow.pushed += normal * along[a].velocity(c);
      }
    });
  }

  [[nodiscard]] KOKKOS_FORCEINLINE_FUNCTION static bool has_magnetic(const Rows& rows) {
    return rows.extent(1) > 3;
  }

  /// V_x C. Differencing this along the row costs less than differencing its three rows of C.
  template <class Simd>
  [[nodiscard]] KOKKOS_FORCEINLINE_FUNCTION Simd flux(const ModeCoupling& x, Index line, Index row, Index j) const {
    return x.velocity(ModeReader<Simd>{in, fields, line, row, j});
  }

  template <class From>
  [[nodiscard]] KOKKOS_FORCEINLINE_FUNCTION static auto force_along_x(const ModeCoupling& x, const From& c) {
    return c.field(0) * x.kick(c);
  }

  /// The part of the rate that comes from the axis x, given `slope` = D_x V_x C.
  template <class Simd>
  [[nodiscard]] KOKKOS_FORCEINLINE_FUNCTION Simd rate_along_x(const ModeCoupling& x, Index line, Index row, Index j,
                                                              const Simd& slope, bool linearised) const {
    const Simd sum = force_along_x(x, ModeReader<Simd>{in, fields, line, row, j}) - slope;
    return linearised ? sum + force_along_x(x, ModeReader<Simd>{base, change, line, row, j}) : sum;
  }
};

/// Launch the portable kernels, for a box of modes and for a total degree.
void apply_by_teams(Device& device, const Vlasov& vlasov);
void apply_by_degree(Device& device, const Vlasov& vlasov);

/// Applies the operator. `reserve_for_vlasov` must have been called while setting up.
void apply(Device& device, const Vlasov& vlasov);
void reserve_for_vlasov(Device& device, const Modes& modes, const Mesh& mesh);

/// For a box in the vector shape only, the operator can read the halos along y and z itself, which costs less than
/// correcting its result afterwards. Call it for the lines `inside`, which need no halo, while the halos travel,
/// and then for those `at_faces`.
enum class Lines { inside, at_faces };
void apply_with_halos(Device& device, const Vlasov& vlasov, const Halos& halos, Lines lines);

}  // namespace vlaskew
