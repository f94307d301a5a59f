// What a step of backward Euler takes from the field, beyond what the particles get. It counts as the method's
// drift.
#pragma once

#include "kernels/diagnostics/budgets.hpp"

namespace vlaskew {

/// That is the energy and the momentum of the field's change itself.
struct CountDampedField {
  static constexpr const char* label = "vlaskew::Drift::damped_field";
  Rows change;  ///< of E, and of c B if there is any
  double sign, inverse_light_speed, cell;
  Ledger ledger;

  template <class Simd>
  [[nodiscard]] KOKKOS_FORCEINLINE_FUNCTION Simd term(int place, Index line, Index j) const {
    const auto of = [&](int component) VLASKEW_INLINED { return get<Simd>(change, line, component, j); };
    Simd sum{};
    if (place == Ledger::energy) {
      for (int c = 0; c < static_cast<int>(change.extent(1)); ++c) sum += sign / 2 * of(c) * of(c);
    } else if (inverse_light_speed > 0) {
      const int a = (place + 1) % 3, b = (place + 2) % 3;
      sum = inverse_light_speed * (of(a) * of(3 + b) - of(b) * of(3 + a));
    }
    return sum;
  }

  KOKKOS_INLINE_FUNCTION void finish(const Sums& sums) const {
    for (int place = 0; place <= Ledger::energy; ++place) ledger.of(place).predicted_drift -= cell * sums(place);
  }
};

}  // namespace vlaskew
