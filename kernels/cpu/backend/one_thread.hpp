// The vector shape of `for_points` (kernels/backend/point_threads.hpp): one thread takes all modes of its points.
#pragma once

#include "kernels/cpu/backend/threads.hpp"

namespace vlaskew::cpu {

/// Has the interface of `PointThreads`, with nothing to share or to wait for.
struct OneThread {
  [[nodiscard]] KOKKOS_FORCEINLINE_FUNCTION static Range share(int count) { return {0, count}; }
  [[nodiscard]] KOKKOS_FORCEINLINE_FUNCTION static constexpr bool leads() { return true; }
  [[nodiscard]] KOKKOS_FORCEINLINE_FUNCTION static constexpr bool continues() { return false; }

  KOKKOS_FORCEINLINE_FUNCTION static void barrier() {}
  template <class Simd, int count>
  KOKKOS_FORCEINLINE_FUNCTION static void sum(Simd (&/*values*/)[count]) {}
  template <class Simd, int count>
  KOKKOS_FORCEINLINE_FUNCTION static void minimum(Simd (&/*values*/)[count]) {}
  template <class Mask>
  [[nodiscard]] KOKKOS_FORCEINLINE_FUNCTION static bool all(const Mask& holds) {
    return all_lanes(holds);
  }
};

template <class Kernel>
struct OnOneThread {
  static constexpr const char* label = Kernel::label;
  static constexpr int packs = packs_of<Kernel>;
  Kernel kernel;

  template <class Simd>
  KOKKOS_FORCEINLINE_FUNCTION void at(Index line, Index item, Index j) const {
    kernel.template at<Simd>(OneThread{}, line, item, j);
  }
};

}  // namespace vlaskew::cpu
