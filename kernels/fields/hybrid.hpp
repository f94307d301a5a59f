// The hybrid model, whose electrons are a fluid (docs/hybrid.md). The state holds b = c B. With the ions' charge
// density n and current J_i, and the whole current J = c curl b,
//
//   E = -(J_i - J) x B / n - grad h,    (1 - m c^2 Laplacian) db/dt = -c curl (E + eta J + eta_2 curl curl J).
//
// h is the electrons' enthalpy. Its gradient keeps the energy on the grid, which that of the pressure would not.
#pragma once

#include <cmath>

#include "kernels/algebra/spectrum.hpp"
#include "kernels/fields/forces.hpp"
#include "kernels/grid/mesh.hpp"
#include "kernels/grid/moments.hpp"
#include "vlaskew/problem.hpp"

namespace vlaskew {

/// What Ohm's law takes of a state, or of a change of one.
struct OhmicInputs {
  MomentRows moments;
  Rows magnetic, current;  ///< b and J
  Rows fixed = {};         ///< the charge density of the fixed species, if any
  Rows external = {};      ///< if any; its last three rows are B
};

template <class Simd>
struct OhmicPoint {
  Simd density{};
  Simd flow[3] = {};  ///< J_i - J, which is the electrons' flux
  Simd field[3] = {};

  KOKKOS_FORCEINLINE_FUNCTION OhmicPoint(const OhmicInputs& in, const List<SpeciesData>& species, int dimensions,
                                         double inverse_light_speed, Index line, Index j) {
    if (given(in.fixed)) density = get<Simd>(in.fixed, line, 0, j);
    for (int s = 0; s < static_cast<int>(species.extent(0)); ++s) {
      const SpeciesData& own = species(s);
      density += in.moments.density<Simd>(own.charge, s, own, line, j);
      each_axis(dimensions,
                [&](auto a) VLASKEW_INLINED { flow[a] += in.moments.flux<Simd>(own.charge, s, own, a, line, j); });
    }
    const auto rows = static_cast<Index>(in.external.extent(1));
    unrolled<0, 3>([&](auto a) VLASKEW_INLINED {
      flow[a] -= get<Simd>(in.current, line, a.value, j);
      field[a] = inverse_light_speed * get<Simd>(in.magnetic, line, a.value, j);
      if (rows == 6) field[a] += get<Simd>(in.external, line, 3 + a, j);
    });
  }

  /// Component a of this point's flow crossed with another's field.
  template <int a>
  [[nodiscard]] KOKKOS_FORCEINLINE_FUNCTION Simd cross(const OhmicPoint& other) const {
    return flow[(a + 1) % 3] * other.field[(a + 2) % 3] - flow[(a + 2) % 3] * other.field[(a + 1) % 3];
  }
};

/// Sets the enthalpy, and six rows to b and to E without the enthalpy's gradient.
struct OhmsLaw {
  static constexpr const char* label = "vlaskew::Hybrid::ohms_law";
  FluidElectrons electrons;
  List<SpeciesData> species;
  int dimensions;  ///< of velocity
  double inverse_light_speed;
  Index points;
  OhmicInputs state;
  Rows out, enthalpy;
  Rows fluid;  ///< the rows of `FieldEnergy`

  template <class Simd>
  [[nodiscard]] KOKKOS_FORCEINLINE_FUNCTION OhmicPoint<Simd> point(const OhmicInputs& in, Index line,
                                                                   Index j) const {
    return {in, species, dimensions, inverse_light_speed, line, j};
  }
  template <class Simd>
  [[nodiscard]] KOKKOS_FORCEINLINE_FUNCTION Simd floored(const Simd& density) const {
    return density < electrons.floor ? broadcast<Simd>(electrons.floor) : density;
  }
  template <class Simd>
  [[nodiscard]] KOKKOS_FORCEINLINE_FUNCTION Simd temperature(const Simd& density) const {
    return electrons.temperature * in_each_lane(density, [&](double n) { return ::pow(n, electrons.gamma - 1); });
  }

  template <class Simd>
  KOKKOS_INLINE_FUNCTION void at(Index line, Index /*one*/, Index j) const {
    const auto set = [&](const Rows& rows, int row, const Simd& value) {
      put(zero_from(points, j, value), rows, line, row, j);
    };
    const OhmicPoint<Simd> own = point<Simd>(state, line, j);
    const Simd n = floored(own.density), minus_inverse = -1.0 / n;
    Simd squared_current{};
    unrolled<0, 3>([&](auto a) VLASKEW_INLINED {
      set(out, a, minus_inverse * own.template cross<a>(own));
      set(out, 3 + a, get<Simd>(state.magnetic, line, a.value, j));
      squared_current += get<Simd>(state.current, line, a.value, j) * get<Simd>(state.current, line, a.value, j);
    });
    // The heat of each electron, whose derivative with their number is the enthalpy.
    const bool is_isothermal = electrons.gamma == 1;
    const Simd heat = is_isothermal
                          ? electrons.temperature * in_each_lane(n, [](double own_n) { return ::log(own_n); })
                          : 1 / (electrons.gamma - 1) * temperature(n);
    const Simd h = is_isothermal ? heat + electrons.temperature : electrons.gamma * heat;
    set(enthalpy, 0, h);
    set(fluid, FieldEnergy::of_fluid, n * heat + electrons.mass / 2 * squared_current);
    set(fluid, FieldEnergy::of_floor, h * (n - own.density));
    set(fluid, FieldEnergy::deepest,
        larger<Simd>(get<Simd>(fluid, line, FieldEnergy::deepest, j), n - own.density));
  }
};

/// The derivative of that along a change of the state.
struct LinearOhmsLaw {
  static constexpr const char* label = "vlaskew::Hybrid::linear_ohms_law";
  OhmsLaw law;
  OhmicInputs change;

  template <class Simd>
  KOKKOS_INLINE_FUNCTION void at(Index line, Index /*one*/, Index j) const {
    const OhmicPoint<Simd> own = law.point<Simd>(law.state, line, j), moved = law.point<Simd>(change, line, j);
    const Simd n = law.floored(own.density), inverse = 1.0 / n;
    const Simd growth = own.density < law.electrons.floor ? Simd{} : inverse * moved.density;
    unrolled<0, 3>([&](auto a) VLASKEW_INLINED {
      put(inverse *
              (growth * own.template cross<a>(own) - moved.template cross<a>(own) - own.template cross<a>(moved)),
          law.out, line, a.value, j);
      put(get<Simd>(change.magnetic, line, a.value, j), law.out, line, 3 + a, j);
    });
    put(law.electrons.gamma * law.temperature(n) * growth, law.enthalpy, line, 0, j);
  }
};

/// out = E + resistivity J.
struct AddResistiveField {
  static constexpr const char* label = "vlaskew::Hybrid::resistive_field";
  Rows electric, current, out;
  double resistivity;

  template <class Simd>
  KOKKOS_FORCEINLINE_FUNCTION void at(Index line, Index a, Index j) const {
    put(get<Simd>(electric, line, a, j) + resistivity * get<Simd>(current, line, a, j), out, line, a, j);
  }
};

/// The power that the resistivities take from a unit volume.
struct FindDissipation {
  static constexpr const char* label = "vlaskew::Hybrid::dissipation";
  Rows current, curl, out;
  double resistivity, hyper_resistivity;

  template <class Simd>
  KOKKOS_FORCEINLINE_FUNCTION void at(Index line, Index /*one*/, Index j) const {
    Simd sum{};
    for (int a = 0; a < 3; ++a) {
      const Simd own = get<Simd>(current, line, a, j), turning = get<Simd>(curl, line, a, j);
      sum += resistivity * (own * own) + hyper_resistivity * (turning * turning);
    }
    put(sum, out, line, 0, j);
  }
};

/// Divides the spectrum of three rows by 1 + (skin depth times kappa)^2.
struct InvertInertia {
  static constexpr const char* label = "vlaskew::Hybrid::inertia";
  Mesh mesh;
  Table<const double> symbols;  ///< kappa, as (axis, wavenumber)
  Spectrum spectrum;
  double squared_skin_depth;

  template <class Simd>
  KOKKOS_FORCEINLINE_FUNCTION void at(Index line, Index own_sheet, Index lane) const {
    const Line where = mesh.locate(line);
    const Simd x = get<Simd>(symbols, 0, own_sheet * cache_line + lane);
    const double y = symbols(1, where.at[1]), z = symbols(2, where.at[2]);
    const Simd factor = 1.0 / (1.0 + squared_skin_depth * (x * x + (y * y + z * z)));
    const Index sheet = line * spectrum.sheets + own_sheet;
    for (int a = 0; a < 3; ++a) spectrum.set(sheet, a, lane, scaled(factor, spectrum.at<Simd>(sheet, a, lane)));
  }
};

}  // namespace vlaskew
