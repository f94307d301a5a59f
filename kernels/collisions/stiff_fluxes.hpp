// The right viscosity and heat conduction at a step that is long against the collisions (docs/collisions.md).
//
// Exact relaxation leaves the stress and the heat flux at zero, and transport then builds them up for a whole step,
// as if that were the time between collisions. So these two follow the trapezoidal rule instead. With z their rate
// times the step, what transport has left is divided by 1 + z / 2 to be shown, and is then multiplied by 1 - z / 2
// for the next step. With y the velocity in local thermal speeds, a change of them is
//
//     M (stress_ab y_a y_b / 2 + heat_a y_a (y^2 - V - 2) / (2 V + 4)).
#pragma once

#include "kernels/collisions/local_maxwellian.hpp"
#include "model/five_moments.hpp"

namespace vlaskew {

/// A species' rows that last from step to step. `age` is the count of collisions so far, and `weight` the share
/// that the rule has. The fluxes are those that are shown, over the density, in thermal speeds.
struct KeptFluxes {
  enum Row { age, weight, stress_rate, heat_rate, first_heat };

  KOKKOS_FORCEINLINE_FUNCTION static constexpr bool is_heat(int dimensions, int row) {
    return row < first_heat + dimensions;
  }
  KOKKOS_FORCEINLINE_FUNCTION static constexpr int stress(int dimensions, int a, int b) {
    return first_heat + dimensions + larger(a, b) * (larger(a, b) + 1) / 2 + smaller(a, b);
  }
  KOKKOS_FORCEINLINE_FUNCTION static constexpr int count(int dimensions) {
    return stress(dimensions, dimensions, 0);
  }
};

/// A species' Maxwellian at some points. Where its basis cannot hold that, it is the basis' own, of no density.
template <class Simd>
struct HeldMaxwellian {
  Simd density, inverse;  ///< the first moment
  Simd mean[3] = {};      ///< of xi
  Simd theta = {};

  KOKKOS_FORCEINLINE_FUNCTION HeldMaxwellian(const Modes& modes, bool square_root, const MomentRows& moments,
                                             int species, Index line, Index j) {
    const auto moment = [&](int k) { return moments.of<Simd>(species, k, line, j); };
    const auto scale = [&](int a) { return modes.data(0).along[a].scale; };
    const Simd one = broadcast<Simd>(1);
    auto held = moment(0) > 1e-280;
    inverse = 1.0 / (held ? moment(0) : one);
    each_axis(modes.dimensions, [&](auto a) {
      mean[a] = inverse * moment(1 + a);
      theta +=
          scale(a) * scale(a) / modes.dimensions * (inverse * moment(1 + modes.dimensions + a) - mean[a] * mean[a]);
    });
    held = held && theta > 0.0;
    const Simd width = root((square_root ? 2.0 : 1.0) * (held ? theta : one));
    each_axis(modes.dimensions, [&](auto a) {
      held = held && holds_gaussian(modes.count[a], magnitude(mean[a]), 1 / scale(a) * width);
    });
    density = held ? moment(0) : Simd{};
    inverse = held ? inverse : Simd{};
    theta = held ? theta : broadcast<Simd>(scale(0) * scale(0));
    each_axis(modes.dimensions, [&](auto a) { mean[a] = held ? mean[a] : Simd{}; });
  }
};

/// A species' state, and all of its moments.
struct FluxOperands {
  Modes modes;
  bool square_root;
  int edge_axes;  ///< those of space under SW; otherwise 0
  Rows state;
  MomentRows moments;
  int species;
  Rows kept;
};

/// The fluxes at some points, as streaming feels them, in the units of `KeptFluxes`.
template <class Simd>
struct LocalFluxes : HeldMaxwellian<Simd> {
  Simd heat[3] = {}, stress[3][3] = {};

  KOKKOS_FORCEINLINE_FUNCTION LocalFluxes(const FluxOperands& of, Index line, Index j)
      : HeldMaxwellian<Simd>(of.modes, of.square_root, of.moments, of.species, line, j) {
    const int dimensions = of.modes.dimensions;
    const auto mean_of = [&](int k) { return this->inverse * of.moments.of<Simd>(of.species, k, line, j); };
    const Simd per_speed = 1.0 / root(this->theta);
    const auto unit = [&](int a) { return of.modes.data(0).along[a].scale * per_speed; };
    Simd covariance[3][3] = {};
    int k = 1 + 2 * dimensions;
    each_axis(dimensions, [&](auto a) {
      each_axis(dimensions, [&](auto b) {
        const Simd u = this->mean[a], w = this->mean[b], square = mean_of(1 + dimensions + b);
        covariance[a][b] = b < a ? covariance[b][a] : (b == a ? square : mean_of(k++)) - u * w;
        heat[a] += unit(a) * unit(b) * unit(b) * (mean_of(k++) - u * square - 2.0 * w * covariance[a][b]);
        stress[a][b] = unit(a) * unit(b) * covariance[a][b] - (a == b ? 1.0 : 0.0);
      });
    });
    if (dimensions == 1) return;
    // The edges of local_maxwellian.hpp do not stream. The axes along which nothing does take up their trace, if
    // there are any.
    Simd trace{};
    each_axis(of.edge_axes, [&](auto a) {
      const Simd edge = unit(a) * unit(a) * this->inverse * edge_along(of, a, line, j);
      stress[a][a] -= edge;
      trace += edge;
    });
    const int first = of.edge_axes < dimensions ? of.edge_axes : 0;
    each_axis(dimensions, [&](auto a) { stress[a][a] += (a >= first ? 1.0 / (dimensions - first) : 0.0) * trace; });
  }

  /// Calls `use(row, value)` for each of them.
  template <class Use>
  KOKKOS_FORCEINLINE_FUNCTION void each(int dimensions, const Use& use) const {
    each_axis(dimensions, [&](auto a) {
      use(KeptFluxes::first_heat + a, heat[a]);
      each_axis(a + 1, [&](auto b) { use(KeptFluxes::stress(dimensions, a, b), stress[a][b]); });
    });
  }

 private:
  KOKKOS_FORCEINLINE_FUNCTION static Simd edge_along(const FluxOperands& of, int axis, Index line, Index j) {
    const Modes& modes = of.modes;
    const int count = modes.count[axis];
    Simd sum{};
    if (count % 2 == 0 || count < least_modes_for_edge) return sum;
    const auto weight = [&](int a, int n) { return a < modes.dimensions ? modes.bands(a, n).integrals[0] : 1; };
    for (int z = axis == 2 ? count - 1 : 0; z < modes.count[2]; z += 2) {
      for (int y = axis == 1 ? count - 1 : 0; y < modes.count[1]; y += 2) {
        for (int x = axis == 0 ? count - 1 : 0; x < modes.count[0]; x += 2)
          sum += count * weight(0, x) * weight(1, y) * weight(2, z) *
                 get<Simd>(of.state, line, modes.row_of(x, y, z), j);
      }
    }
    return sum;
  }
};

/// Fills the kept rows after the transport.
struct KeepFluxes : FluxOperands {
  static constexpr const char* label = "vlaskew::Collisions::keep_fluxes";
  /// The trapezoidal rule would let a start far from equilibrium ring, so it waits for that to be gone.
  static constexpr double least_age = 30;
  /// It also gives way where f differs from its Maxwellian by more than this share, as in a shock.
  static constexpr double most_departure = 0.05;

  Rows rates;  ///< of the stress and the heat flux, by collisions within the species
  // For those with others, if it is a member of the mixture.
  List<const Frictions> frictions;
  List<const int> members;
  int member;
  List<SpeciesData> all;
  double step;

  template <class Simd>
  KOKKOS_INLINE_FUNCTION void at(Index line, Index /*one*/, Index j) const {
    const int dimensions = modes.dimensions;
    const LocalFluxes<Simd> local(*this, line, j);
    Simd size{};
    local.each(dimensions, [&](int row, const Simd& value) {
      size += (KeptFluxes::is_heat(dimensions, row) ? 1 / (2.0 * dimensions + 4) : 0.5) * square_of(value);
    });
    const Simd mixed = mixture_rate(local.theta, line, j), zero{}, one = broadcast<Simd>(1);
    const Simd stress_rate = get<Simd>(rates, line, 0, j) + (square_root ? 1.0 : 2.0) * mixed;
    const Simd heat_rate = get<Simd>(rates, line, 1, j) + (square_root ? 1.0 : 3.0) * mixed;
    const Simd before = get<Simd>(kept, line, KeptFluxes::age, j), age = before + step * stress_rate;
    // Half of the first change lands on the rule's steady state, which it would otherwise ring about.
    const Simd started = before > double{least_age} ? one : age > double{least_age} ? 0.5 * one : zero;
    const Simd weight =
        (local.density > 0.0 ? started : zero) / (1.0 + square_of(size / (most_departure * most_departure)));
    put(age, kept, line, KeptFluxes::age, j);
    put(weight, kept, line, KeptFluxes::weight, j);
    put(stress_rate, kept, line, KeptFluxes::stress_rate, j);
    put(heat_rate, kept, line, KeptFluxes::heat_rate, j);
    local.each(dimensions, [&](int row, const Simd& value) {
      put(weight * value / (1.0 + step / 2 * (KeptFluxes::is_heat(dimensions, row) ? heat_rate : stress_rate)),
          kept, line, row, j);
    });
  }

 private:
  template <class Simd>
  KOKKOS_FORCEINLINE_FUNCTION static Simd square_of(const Simd& value) {
    return value * value;
  }

  template <class Simd>
  [[nodiscard]] KOKKOS_FORCEINLINE_FUNCTION Simd mixture_rate(const Simd& theta, Index line, Index j) const {
    Simd sum{};
    for (int b = 0; member >= 0 && b < frictions(0).count; ++b) {
      const int s = members(b);
      const auto moment = [&](int k) { return moments.of<Simd>(s, k, line, j); };
      const Simd density = larger<Simd>(moment(0), broadcast<Simd>(1e-100));
      Simd other{};
      each_axis(modes.dimensions, [&](auto a) {
        other += square_of(all(s).along[a].scale) / modes.dimensions *
                 (moment(1 + modes.dimensions + a) / density - square_of(moment(1 + a) / density));
      });
      const Simd spread = theta + larger<Simd>(other, Simd{});
      sum += (b == member ? frictions(0).own_share : 1) * all(s).volume * density *
             (frictions(0).steady[member][b] + frictions(0).coulomb[member][b] / (spread * root(spread)));
    }
    return sum / modes.data(0).mass;
  }
};

/// What the two kernels of a change share. For each axis and each power p up to 3, `tables` has the series of y^p
/// times the Maxwellian or its root. That is a multiple of the stored modes, plus the moments which those lack. The
/// change follows, in the rows of `KeptFluxes`.
struct FluxChange : FluxOperands {
  static constexpr int powers = 4;

  Table<const LadderCoefficients> ladder;
  Rows tables;

  KOKKOS_FORCEINLINE_FUNCTION static constexpr int unit_row(int axis) { return axis * (1 + 3 * powers); }
  KOKKOS_FORCEINLINE_FUNCTION static constexpr int lacking_row(int axis, int power, int moment) {
    return unit_row(axis) + 1 + 3 * power + moment;
  }
  [[nodiscard]] KOKKOS_FORCEINLINE_FUNCTION int row(int axis, int power, int n) const {
    return unit_row(modes.dimensions) +
           powers * ((axis > 0 ? modes.count[0] : 0) + (axis > 1 ? modes.count[1] : 0) + n) + power;
  }
  [[nodiscard]] KOKKOS_FORCEINLINE_FUNCTION int first_change() const {
    return row(modes.dimensions - 1, 0, modes.count[modes.dimensions - 1]);
  }
};

/// Fills the tables. It runs over the axes. One pass over the modes gives all series, each a mode behind the one
/// before.
struct PrepareFluxChange : FluxChange {
  static constexpr const char* label = "vlaskew::Collisions::prepare_flux_change";

  double lead;  ///< half of the next step; or 0 for the fluxes that are shown

  template <class Simd>
  KOKKOS_INLINE_FUNCTION void at(Index line, Index item, Index j) const {
    const auto axis = static_cast<int>(item);
    const int count = modes.count[axis];
    const LocalFluxes<Simd> local(*this, line, j);
    const Simd mean = axis == 0 ? local.mean[0] : axis == 1 ? local.mean[1] : local.mean[2];
    const Simd width =
        local.density > 0.0 ? root(local.theta) / modes.data(0).along[axis].scale : broadcast<Simd>(1);
    const Simd per_width = 1.0 / width;
    GaussianModes<Simd> gaussian(mean, (square_root ? 2.0 : 1.0) * width * width);
    AxisMoments<Simd> has[powers];
    Simd behind[powers] = {}, here[powers] = {}, norm{};
    for (int front = 0; front < count + powers - 1; ++front) {
      Simd ahead{};
      unrolled<0, powers>([&](auto level) VLASKEW_INLINED {
        constexpr int p = decltype(level)::value;
        Simd value{};
        if (const int n = front - p; n >= 0 && n < count) {
          const Band& band = modes.bands(axis, n);
          if constexpr (p == 0) {
            value = gaussian.next(ladder(axis, n));
            norm += value * value;
          } else {
            value = per_width * (band.near[0] * behind[p] - mean * here[p] + band.near[1] * ahead);
          }
          has[p].add(n, band, value);
          put(value, tables, line, row(axis, p, n), j);
        }
        behind[p] = here[p];
        here[p] = ahead;
        ahead = value;
      });
    }
    const Simd unit = 1.0 / (square_root ? root(norm) : has[0].of[0]);
    put(unit, tables, line, unit_row(axis), j);
    // With the exact moments of each series, SW's change has no density, momentum or energy.
    unrolled<0, powers>([&](auto p) {
      const auto of_y = [](int power) { return power % 2 != 0 ? 0.0 : power == 4 ? 3.0 : 1.0; };
      const Simd first = of_y(p) * mean + of_y(p + 1) * width;
      const Simd exact[3] = {broadcast<Simd>(of_y(p)), first,
                             mean * first + width * (of_y(p + 1) * mean + of_y(p + 2) * width)};
      unrolled<0, 3>([&](auto k) {
        put(square_root ? Simd{} : exact[k] - unit * has[p].of[k], tables, line, lacking_row(axis, p, k), j);
      });
    });
    if (axis != 0) return;
    const auto own = [&](int r) { return get<Simd>(kept, line, r, j); };
    const Simd height = square_root ? 0.5 * root(local.density) : local.density;
    local.each(modes.dimensions, [&](int r, const Simd& now) {
      const bool is_heat = KeptFluxes::is_heat(modes.dimensions, r);
      const Simd wanted = (1.0 - lead * own(is_heat ? KeptFluxes::heat_rate : KeptFluxes::stress_rate)) * own(r);
      put((is_heat ? 1 / (2.0 * modes.dimensions + 4) : 1) * height * (wanted - own(KeptFluxes::weight) * now),
          tables, line, first_change() + r, j);
    });
  }
};

/// Adds the change to the state. It runs over the runs of modes along x.
struct AddFluxChange : FluxChange {
  static constexpr const char* label = "vlaskew::Collisions::add_flux_change";

  Runs runs;

  template <class Simd>
  KOKKOS_FORCEINLINE_FUNCTION void at(Index line, Index run, Index j) const {
    const int dimensions = modes.dimensions;
    const ModeIndex start = runs.start<3>(modes, run);
    const auto change = [&](int r) { return get<Simd>(tables, line, first_change() + r, j); };
    const auto table = [&](int r) VLASKEW_INLINED { return get<Simd>(tables, line, r, j); };
    Simd across[3][powers] = {};
    each_axis(dimensions, [&](auto a) VLASKEW_INLINED {
      if (a == 0) return;
      unrolled<0, powers>([&](auto p) VLASKEW_INLINED {
        const AxisMoments<Simd> lacking{
            {table(lacking_row(a, p, 0)), table(lacking_row(a, p, 1)), table(lacking_row(a, p, 2))}};
        across[a][p] = lacking.spread(start.of[a], ladder(a.value, start.of[a]),
                                      table(unit_row(a)) * table(row(a, p, start.of[a])));
      });
    });
    Simd along_x[powers] = {}, trace{};
    // Round-off leaves the stress a trace, which would add particles.
    each_axis(dimensions, [&](auto a) { trace += change(KeptFluxes::stress(dimensions, a, a)) / dimensions; });
    // Adds a multiple of the product of y over these axes, of which -1 is none.
    const auto add = [&](const Simd& amount, int a, int b, int c) VLASKEW_INLINED {
      const auto power = [&](int axis) { return (a == axis ? 1 : 0) + (b == axis ? 1 : 0) + (c == axis ? 1 : 0); };
      Simd term = amount;
      if (dimensions > 1) term *= across[1][power(1)];
      if (dimensions > 2) term *= across[2][power(2)];
      along_x[power(0)] += term;
    };
    each_axis(dimensions, [&](auto a) VLASKEW_INLINED {
      const Simd heat = change(KeptFluxes::first_heat + a);
      add(-(dimensions + 2.0) * heat, a, -1, -1);
      each_axis(dimensions, [&](auto b) VLASKEW_INLINED {
        add(heat, a, b, b);
        add(0.5 * (change(KeptFluxes::stress(dimensions, a, b)) - (a == b ? trace : Simd{})), a, b, -1);
      });
    });
    AxisMoments<Simd> lacking;
    unrolled<0, powers>([&](auto p) VLASKEW_INLINED {
      unrolled<0, 3>([&](auto k) VLASKEW_INLINED { lacking.of[k] += along_x[p] * table(lacking_row(0, p, k)); });
      along_x[p] *= table(unit_row(0));
    });
    for (int x = start.of[0], end = runs.end(modes, start), r = start.row; x < end; ++x, ++r) {
      Simd sum{};
      unrolled<0, powers>([&](auto p)
                              VLASKEW_INLINED { sum += along_x[p] * get<Simd>(tables, line, row(0, p, x), j); });
      put(get<Simd>(state, line, r, j) + lacking.spread(x, ladder(0, x), sum), state, line, r, j);
    }
  }
};

}  // namespace vlaskew
