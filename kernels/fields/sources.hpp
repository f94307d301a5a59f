// From the particles to the fields, and from the fields to what acts on the particles.
#pragma once

#include "kernels/grid/mesh.hpp"
#include "kernels/grid/moments.hpp"

namespace vlaskew {

/// The charge density of all species.
struct SumCharge {
  static constexpr const char* label = "vlaskew::Fields::charge";
  MomentRows moments;
  List<SpeciesData> species;
  Rows out;
  bool adds = false;
  Rows fixed = {};  ///< that of the motionless species, if it is wanted

  template <class Simd>
  [[nodiscard]] KOKKOS_FORCEINLINE_FUNCTION Simd value(Index line, Index j) const {
    Simd sum = adds ? get<Simd>(out, line, 0, j) : Simd{};
    for (int s = 0; s < static_cast<int>(species.extent(0)); ++s)
      sum += moments.charge<Simd>(s, species(s), line, j);
    return given(fixed) ? sum + get<Simd>(fixed, line, 0, j) : sum;
  }

  template <class Simd>
  KOKKOS_FORCEINLINE_FUNCTION void at(Index line, Index /*one*/, Index j) const {
    put(value<Simd>(line, j), out, line, 0, j);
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

/// out = charge - div F, where F is three rows from `first` on, and the charge may be left out.
struct GaussDefect {
  static constexpr const char* label = "vlaskew::Fields::gauss_defect";
  Mesh mesh;
  Rows field;
  int first;
  Rows charge, out;

  template <class Simd>
  KOKKOS_FORCEINLINE_FUNCTION void at(Index line, Index /*one*/, Index j) const {
    Simd sum = given(charge) ? get<Simd>(charge, line, 0, j) : Simd{};
    for (int a = 0; a < mesh.dimensions; ++a) sum -= mesh.slope<Simd>(a, field, line, first + a, j);
    put(sum, out, line, 0, j);
  }
};

/// Adds the rows of `change` to those of `field` from `first` on.
struct AddField {
  static constexpr const char* label = "vlaskew::Fields::add";
  Rows change, field;
  int first;

  template <class Simd>
  KOKKOS_FORCEINLINE_FUNCTION void at(Index line, Index a, Index j) const {
    put(get<Simd>(field, line, first + a, j) + get<Simd>(change, line, a, j), field, line, first + a, j);
  }
};

}  // namespace vlaskew
