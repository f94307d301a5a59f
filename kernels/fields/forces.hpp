// From the fields to what acts on each species.
//
// Fields are rows of E_x, E_y, E_z, B_x, B_y and B_z, as far as any act. Most species feel their sum in proportion
// to the charge, and share one set of rows. Any other has rows of its own, which hold its accelerations.
#pragma once

#include "kernels/grid/modes.hpp"

namespace vlaskew {

/// The fields at one stage of a step. Rows that a problem lacks are not given.
struct Forces {
  Rows own;            ///< the self-consistent field, with c B in place of B
  Rows external;       ///< E and B
  Rows total;          ///< their sum, which the species share
  Rows antenna;        ///< the external current
  Rows accelerations;  ///< those that the user gave to single species
  Vector separate;     ///< the rows of the species that have their own, one species after another

  /// The rows that act on a species.
  [[nodiscard]] KOKKOS_FORCEINLINE_FUNCTION Rows on(const ForceResponse& species) const {
    const bool shares = species.rows == 0;
    const std::size_t lines = total.extent(0), pitch = total.extent(2);
    return Rows{shares ? total.data() : separate.data() + species.first_row * lines * pitch,
                Kokkos::LayoutRight(lines, shares ? total.extent(1) : species.rows, pitch)};
  }
};

/// The energy of a potential between walls, less each given potential times the charge of its wall. That difference
/// is what a charge changes by its product with the potential. Its rows are not given in a periodic box.
struct PotentialEnergy {
  Rows source, value;
  Rows at_walls;  ///< a row for each axis, with what its walls add at the points next to them

  template <class Simd>
  [[nodiscard]] KOKKOS_FORCEINLINE_FUNCTION Simd twice(Index line, Index j) const {
    Simd sum = get<Simd>(source, line, 0, j) * get<Simd>(value, line, 0, j);
    for (Index a = 0; a < static_cast<Index>(at_walls.extent(1)); ++a) sum += get<Simd>(at_walls, line, a, j);
    return sum;
  }
};

/// Where a field model keeps its energy: in the squares of its rows from `first` on, and perhaps in a fluid.
struct FieldEnergy {
  /// The fluid's energy density, the part of that which a floor under the density adds, and the most by which the
  /// density has been below that floor.
  enum Row { of_fluid, of_floor, deepest, count };
  int first = 0;
  Rows fluid = {};
  PotentialEnergy bounded = {};  ///< it replaces the squares where it is given

  /// Twice the density of all of it that the equations conserve, without its sign.
  template <class Simd>
  [[nodiscard]] KOKKOS_FORCEINLINE_FUNCTION Simd twice(const Rows& fields, Index line, Index j) const {
    Simd sum = given(bounded.at_walls) ? bounded.twice<Simd>(line, j) : Simd{};
    for (Index c = first; !given(bounded.at_walls) && c < static_cast<Index>(fields.extent(1)); ++c)
      sum += get<Simd>(fields, line, c, j) * get<Simd>(fields, line, c, j);
    if (given(fluid)) sum += 2.0 * (get<Simd>(fluid, line, of_fluid, j) - get<Simd>(fluid, line, of_floor, j));
    return sum;
  }
};

/// total = own + external, for each component. `own` may have fewer, and holds c B in place of B.
struct SumFields {
  static constexpr const char* label = "vlaskew::Fields::total";
  Rows own, external, total;
  double inverse_light_speed;

  template <class Simd>
  KOKKOS_FORCEINLINE_FUNCTION void at(Index line, Index component, Index j) const {
    Simd sum = given(external) ? get<Simd>(external, line, component, j) : Simd{};
    if (component < static_cast<Index>(own.extent(1))) {
      sum += (component < 3 ? 1.0 : inverse_light_speed) * get<Simd>(own, line, component, j);
    }
    put(sum, total, line, component, j);
  }
};

/// The rows of one species: a weighted sum of the fields, and of the acceleration that the user gave it.
struct SumAccelerations {
  static constexpr const char* label = "vlaskew::Fields::accelerations";
  Rows own, external, out;
  double of_own, of_external;  ///< the coupling and the charge, over the mass
  double inverse_light_speed;
  Rows accelerations = {};
  int first_acceleration = 0, acceleration_count = 0;

  template <class Simd>
  KOKKOS_FORCEINLINE_FUNCTION void at(Index line, Index component, Index j) const {
    Simd sum = given(external) ? of_external * get<Simd>(external, line, component, j) : Simd{};
    if (component < static_cast<Index>(own.extent(1))) {
      sum += of_own * (component < 3 ? 1.0 : inverse_light_speed) * get<Simd>(own, line, component, j);
    }
    if (component < acceleration_count) sum += get<Simd>(accelerations, line, first_acceleration + component, j);
    put(sum, out, line, component, j);
  }
};

}  // namespace vlaskew
