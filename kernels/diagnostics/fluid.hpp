// The totals of a field model's fluid.
#pragma once

#include "kernels/algebra/sums.hpp"
#include "kernels/fields/forces.hpp"

namespace vlaskew {

/// The sums of the rows of a `FieldEnergy`, and the largest of its last.
struct SumFluid {
  static constexpr const char* label = "vlaskew::Diagnostics::sum_fluid";
  Rows fluid;
  List<double> totals;

  template <class Simd>
  [[nodiscard]] KOKKOS_FORCEINLINE_FUNCTION Simd term(int k, Index line, Index j) const {
    return get<Simd>(fluid, line, k, j);
  }
  KOKKOS_INLINE_FUNCTION void finish(const Sums& sums) const {
    for (int k = 0; k < FieldEnergy::count; ++k) totals(k) = sums(k);
  }
};

}  // namespace vlaskew
