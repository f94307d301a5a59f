// The Vlasov operator, for every dimension and back end:
//
//   dC/dt = - sum_a D_a V_a C + (q/m) sum_a G_a (E + V x B)_a C,
//
// where V_a multiplies by v_a and G_a is -d/dv_a; each couples a mode to its two neighbours along the axis a.
// Matrices of different axes commute, so with the two magnetic terms of each plane given to its later axis,
//
//   dC/dt = sum_b V_b (-D_b C + sum_(a<b) B_ab G_a C) + G_b (E_b C - sum_(a<b) B_ab V_a C).
//
// The two brackets are a mode's `Flow` along b. It needs no other mode along b, so a driver that marches that way
// finds it once, and hands it to both neighbours. The drivers differ only in how they march and take differences.
#pragma once

#include "kernels/algebra/stages.hpp"
#include "kernels/backend/device.hpp"
#include "kernels/grid/mesh.hpp"
#include "kernels/grid/modes.hpp"

namespace vlaskew {

/// What V_b acts on, and what (q/m) G_b does.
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

  /// V_a C and (q/m) G_a C.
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

/// Coefficients and the fields on them, around one mode at one point, read as they are needed. Fields are rows of
/// E_x, E_y, E_z, B_x, B_y and B_z, as far as any act.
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

/// The operator on `in`, under `fields`. With a `base` it is the Jacobian there, and `change` is how the fields
/// move.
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

  /// V_x C. A CPU differences this along the row, which costs less than three rows of differences.
  template <class Simd>
  [[nodiscard]] KOKKOS_FORCEINLINE_FUNCTION Simd flux(const ModeCoupling& x, Index line, Index row, Index j) const {
    return x.velocity(ModeReader<Simd>{in, fields, line, row, j});
  }

  template <class From>
  [[nodiscard]] KOKKOS_FORCEINLINE_FUNCTION static auto force_along_x(const ModeCoupling& x, const From& c) {
    return c.field(0) * x.kick(c);
  }

  /// The flows along x, gathered, given `slope` = D_x V_x C.
  template <class Simd>
  [[nodiscard]] KOKKOS_FORCEINLINE_FUNCTION Simd rate_along_x(const ModeCoupling& x, Index line, Index row, Index j,
                                                              const Simd& slope, bool linearised) const {
    const Simd sum = force_along_x(x, ModeReader<Simd>{in, fields, line, row, j}) - slope;
    return linearised ? sum + force_along_x(x, ModeReader<Simd>{base, change, line, row, j}) : sum;
  }
};

/// The driver for a GPU, which any back end can run.
void apply_by_teams(Device& device, const Vlasov& vlasov);

/// Runs the driver that suits the device. `reserve_for_vlasov` is part of setting up.
void apply(Device& device, const Vlasov& vlasov);
void reserve_for_vlasov(Device& device, const Modes& modes, const Mesh& mesh);

/// A CPU's driver can read halos itself, which costs less than mending. It takes the lines that need none while
/// they travel, and then those at the faces.
enum class Lines { inside, at_faces };
void apply_with_halos(Device& device, const Vlasov& vlasov, const Halos& halos, Lines lines);

}  // namespace vlaskew
