// The differences along x of `MeasureRoughness`, with the neighbours found by shifts between registers.
#pragma once

#include "kernels/grid/mesh.hpp"

namespace vlaskew::cpu {

template <class Kernel, class Simd>
KOKKOS_FORCEINLINE_FUNCTION void add_roughness_along_x(const Kernel& kernel, Index line, Index row, Index j,
                                                       Simd& rough, Simd& curved) {
  if constexpr (is_twice<Simd>) {
    add_roughness_along_x(kernel, line, row, j, rough.low, curved.low);
    add_roughness_along_x(kernel, line, row, j + width<Simd> / 2, rough.high, curved.high);
  } else {
    const Mesh& mesh = kernel.mesh;
    const auto from = [&](Index i) VLASKEW_INLINED { return mesh.wrapped<Simd>(kernel.in, line, row, i); };
    const Simd before = from(j - pack_lanes), here = from(j), after = from(j + pack_lanes);
    const auto pair = [&](auto d) VLASKEW_INLINED {
      return slide<d>(here, after, PackLanes{}) + slide<pack_lanes - d>(before, here, PackLanes{});
    };
    Kernel::add(here, pair, rough, curved);
  }
}

}  // namespace vlaskew::cpu
