// The energy that comes with a correction of Maxwell's E. It counts as the method's drift.
#pragma once

#include "kernels/diagnostics/budgets.hpp"

namespace vlaskew {

struct CountFieldChange {
  static constexpr const char* label = "vlaskew::GaussLaw::count_energy";
  Rows field, change;
  double cell;
  Ledger ledger;

  template <class Simd>
  [[nodiscard]] KOKKOS_FORCEINLINE_FUNCTION Simd term(int /*only*/, Index line, Index j) const {
    Simd sum{};
    for (std::size_t a = 0; a < change.extent(1); ++a) {
      sum += get<Simd>(change, line, a, j) * (get<Simd>(field, line, a, j) + 0.5 * get<Simd>(change, line, a, j));
    }
    return sum;
  }

  KOKKOS_INLINE_FUNCTION void finish(const Sums& sums) const {
    ledger.of(Ledger::energy).predicted_drift += cell * sums(0);
  }
};

}  // namespace vlaskew
