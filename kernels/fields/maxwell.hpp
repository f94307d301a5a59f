// Maxwell's equations on the particles' grid. The state holds b = c B, which makes the curls anti-symmetric:
//
//   dE/dt = c curl b - J,    db/dt = -c curl E.
#pragma once

#include "kernels/algebra/stages.hpp"
#include "kernels/fields/sources.hpp"

namespace vlaskew {

struct MaxwellRate {
  static constexpr const char* label = "vlaskew::Maxwell::rate";
  Mesh mesh;
  double light_speed;
  int dimensions;  ///< of velocity
  List<SpeciesData> species;
  MomentRows moments;
  Rows fields;
  Rows antenna;  ///< if any
  Update update;

  template <class Simd>
  KOKKOS_FORCEINLINE_FUNCTION void at(Index line, Index component, Index j) const {
    const bool electric = component < 3;
    const int i = static_cast<int>(electric ? component : component - 3);
    const int a = i == 2 ? 0 : i + 1;
    const int b = i == 0 ? 2 : i - 1;
    const int other = electric ? 3 : 0;
    const Simd curl =
        mesh.slope<Simd>(a, fields, line, other + b, j) - mesh.slope<Simd>(b, fields, line, other + a, j);
    Simd rate = (electric ? light_speed : -light_speed) * curl;
    for (int s = 0; electric && i < dimensions && s < static_cast<int>(species.extent(0)); ++s) {
      rate -= moments.flux<Simd>(species(s).charge, s, species(s), i, line, j);
    }
    if (electric && given(antenna)) rate -= get<Simd>(antenna, line, i, j);
    update.store(rate, line, component, j);
  }
};

}  // namespace vlaskew
