// The Vlasov operator, for every dimension and back end:
//
//   dC/dt = - sum_a D_a V_a C + (q/m) sum_a G_a (E + V x B)_a C,
//
// where V_a multiplies by v_a and G_a is -d/dv_a; each couples a mode to its two neighbours along the axis a.
// `Vlasov::rate` states it once. The drivers differ only in how they march, and in how they difference along x.
#pragma once

#include "kernels/algebra/stages.hpp"
#include "kernels/backend/device.hpp"
#include "kernels/fields/mesh.hpp"
#include "kernels/vlasov/modes.hpp"

namespace vlaskew {

/// One row of V_a and of (q/m) G_a.
struct Coupling {
  int lower, upper;  ///< the offsets of the neighbours; past the ends any row will do, as its weight is zero
  double below, centre, above;
  double push_below, push_above;

  Coupling() = default;
  KOKKOS_FORCEINLINE_FUNCTION Coupling(const Frame& frame, double s_below, double s_above, int to_lower,
                                       int to_upper)
      : lower(to_lower),
        upper(to_upper),
        below(frame.scale * s_below),
        centre(frame.shift),
        above(frame.scale * s_above),
        push_below(frame.push * s_below),
        push_above(frame.push * s_above) {}
  KOKKOS_FORCEINLINE_FUNCTION Coupling(const Frame& frame, const Band& band)
      : Coupling(frame, band.near[0], band.near[1], band.near_offset[0], band.near_offset[1]) {}

  template <class Real>
  [[nodiscard]] KOKKOS_FORCEINLINE_FUNCTION Real velocity(const Real& under, const Real& same,
                                                          const Real& over) const {
    return below * under + centre * same + above * over;
  }
  template <class Real>
  [[nodiscard]] KOKKOS_FORCEINLINE_FUNCTION Real kick(const Real& under, const Real& over) const {
    return push_below * under - push_above * over;
  }
};

template <int V>
struct Mode {
  Index row;
  Coupling along[V];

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
struct Source {
  using Real = Number;
  const Rows& coefficients;
  const Rows& fields;
  Index line, row, j;

  [[nodiscard]] KOKKOS_FORCEINLINE_FUNCTION Real at(int offset) const {
    return get<Real>(coefficients, line, row + offset, j);
  }
  [[nodiscard]] KOKKOS_FORCEINLINE_FUNCTION Real field(int component) const {
    return get<Real>(fields, line, component, j);
  }
  [[nodiscard]] KOKKOS_FORCEINLINE_FUNCTION Real kick_along_x(const Coupling& x) const {
    return x.kick(at(x.lower), at(x.upper));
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

  /// G_a V_b - G_b V_a, less the shifts: what B normal to the plane of a and b does.
  template <class From>
  [[nodiscard]] KOKKOS_FORCEINLINE_FUNCTION static auto gyrate(const Coupling& a, const Coupling& b,
                                                               const From& c) {
    return (a.push_below * b.below - b.push_below * a.below) * c.at(a.lower + b.lower) +
           (a.push_below * b.above + b.push_above * a.below) * c.at(a.lower + b.upper) -
           (a.push_above * b.below + b.push_below * a.above) * c.at(a.upper + b.lower) +
           (b.push_above * a.above - a.push_above * b.above) * c.at(a.upper + b.upper);
  }

  template <int V, class From>
  [[nodiscard]] KOKKOS_FORCEINLINE_FUNCTION static auto force(const Mode<V>& n, const From& c) {
    using Real = typename From::Real;
    Real kicks[V] = {c.kick_along_x(n.along[0])};
    Real sum = c.field(0) * kicks[0];
    unrolled<1, V>([&](auto a) VLASKEW_INLINED {
      kicks[a] = n.along[a].kick(c.at(n.along[a].lower), c.at(n.along[a].upper));
      sum += c.field(a) * kicks[a];
    });
    if (V == 1 || c.fields.extent(1) <= 3) return sum;
    unrolled<0, V == 3 ? 3 : V - 1>([&](auto a) VLASKEW_INLINED {
      constexpr int b = (decltype(a)::value + 1) % 3;
      const Real drifting = n.along[b].centre * kicks[a] - n.along[a].centre * kicks[b];
      sum += c.field(3 + (a + 2) % 3) * (drifting + gyrate(n.along[a], n.along[b], c));
    });
    return sum;
  }

  /// V_a C.
  template <class Real>
  [[nodiscard]] KOKKOS_FORCEINLINE_FUNCTION Real flux(const Coupling& a, Index line, Index row, Index j) const {
    return a.velocity(get<Real>(in, line, row + a.lower, j), get<Real>(in, line, row, j),
                      get<Real>(in, line, row + a.upper, j));
  }

  /// `slope` is D_x V_x C.
  template <int V, class From, class Real>
  [[nodiscard]] KOKKOS_FORCEINLINE_FUNCTION Real rate(const Mode<V>& n, const Line& line, Index j,
                                                      const Real& slope, const From& own, const From& other,
                                                      bool linearised) const {
    Real sum = force(n, own) - slope;
    if (linearised) sum += force(n, other);
    unrolled<1, V>([&](auto a) VLASKEW_INLINED {
      if (a >= mesh.dimensions) return;
      sum -= mesh.across<Real>(
          a, line, [&](Index beside) VLASKEW_INLINED { return flux<Real>(n.along[a], beside, n.row, j); });
    });
    return sum;
  }

  template <int V, class Real>
  [[nodiscard]] KOKKOS_FORCEINLINE_FUNCTION Real rate(const Mode<V>& n, const Line& line, Index j,
                                                      const Real& slope, bool linearised) const {
    return rate(n, line, j, slope, Source<Real>{in, fields, line.index, n.row, j},
                Source<Real>{base, change, line.index, n.row, j}, linearised);
  }
};

/// Runs the driver that suits the device. `reserve_for_vlasov` is part of setting up.
void apply(Device& device, const Vlasov& vlasov);
void reserve_for_vlasov(Device& device, const Mesh& mesh);

#if !VLASKEW_GPU
/// For one velocity axis, a stencil, and rows of at least a register.
void apply_in_blocks(const Threads& threads, const Vlasov& vlasov);
#endif

}  // namespace vlaskew
