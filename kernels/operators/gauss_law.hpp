// The energy that comes with a correction of Maxwell's E. It counts as the method's drift.
#pragma once

#include "kernels/vlasov/drift.hpp"

namespace vlaskew {

struct CountFieldChange {
  static constexpr const char* label = "vlaskew::GaussLaw::count_energy";
  Rows field, change;
  double cell;
  Ledger ledger;

  template <class Real>
  [[nodiscard]] KOKKOS_FORCEINLINE_FUNCTION Real term(int /*only*/, Index line, Index j) const {
    Real sum{};
    for (std::size_t a = 0; a < change.extent(1); ++a) {
      sum += get<Real>(change, line, a, j) * (get<Real>(field, line, a, j) + 0.5 * get<Real>(change, line, a, j));
    }
    return sum;
  }

  KOKKOS_INLINE_FUNCTION void finish(const Sums& sums) const {
    ledger.of(Ledger::energy).predicted_drift += cell * sums(0);
  }
};

}  // namespace vlaskew
