// The running totals of particles, momentum and energy, on the device.
#pragma once

#include "kernels/backend/views.hpp"

namespace vlaskew {

/// The running totals of one invariant. Exact conservation holds it at `target + external`.
struct Budget {
  double predicted_drift;
  double external;  ///< what external forces have given
  double correction;
  double target;
  double added = 0;  ///< the sum of all accounts
};

/// The momentum's three components, the energy, and then each species' particles.
struct Ledger {
  static constexpr int energy = 3;
  static constexpr int particles = 4;
  List<Budget> of;
};

/// What one operator, such as Krook's, has added to each invariant on purpose.
struct Account {
  Ledger ledger;
  List<double> totals;  ///< in the order of the ledger

  /// It moves the target too, so that exact conservation does not take it back.
  KOKKOS_FORCEINLINE_FUNCTION void add(int place, double change) const {
    totals(place) += change;
    ledger.of(place).added += change;
    ledger.of(place).target += change;
  }
};

}  // namespace vlaskew
