// The source of Poisson's equation, and the pieces of Gauss's law.
#pragma once

#include "kernels/grid/mesh.hpp"
#include "kernels/grid/moments.hpp"

namespace vlaskew {

/// The right side of -Laplacian(phi) = source: the charge density of all species, or minus their mass density.
struct SumSource {
  static constexpr const char* label = "vlaskew::Fields::source";
  MomentRows moments;
  List<SpeciesData> species;
  double sign;
  Rows out;
  Rows fixed = {};    ///< the charge or mass density of the fixed species, if it is wanted
  bool adds = false;  ///< to what `out` holds

  template <class Simd>
  [[nodiscard]] KOKKOS_FORCEINLINE_FUNCTION Simd value(Index line, Index j) const {
    Simd sum = adds ? get<Simd>(out, line, 0, j) : Simd{};
    for (int s = 0; s < static_cast<int>(species.extent(0)); ++s)
      sum += moments.density<Simd>(sign * species(s).coupling, s, species(s), line, j);
    return given(fixed) ? sum + sign * get<Simd>(fixed, line, 0, j) : sum;
  }

  template <class Simd>
  KOKKOS_FORCEINLINE_FUNCTION void at(Index line, Index /*one*/, Index j) const {
    put(value<Simd>(line, j), out, line, 0, j);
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
