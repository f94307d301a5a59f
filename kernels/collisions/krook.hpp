// Relaxation to a given distribution, and the account of what it adds (docs/collisions.md).
#pragma once

#include "kernels/collisions/relaxation_factors.hpp"
#include "kernels/diagnostics/budgets.hpp"

namespace vlaskew {

struct RelaxToTarget {
  static constexpr const char* label = "vlaskew::Krook::relax";
  static constexpr int packs = 4;
  Rows factors, target, state;

  template <class Simd>
  KOKKOS_FORCEINLINE_FUNCTION void at(Index line, Index row, Index j) const {
    const Simd c = get<Simd>(state, line, row, j);
    put(c + get<Simd>(factors, line, RelaxationFactors::fade, j) * (get<Simd>(target, line, row, j) - c), state,
        line, row, j);
  }
};

/// Measures the totals before the relaxation, and again after it. The difference goes into the account.
struct CountKrook {
  static constexpr const char* label = "vlaskew::Krook::count";
  int dimensions;
  List<SpeciesData> species;
  MomentRows moments;
  Rows fields;
  FieldEnergy field_energy;
  double field_sign;  ///< of their energy
  double cell;
  bool after;
  List<double> before;  ///< in the order of the ledger
  Account account;

  /// The square of the fields, and then each species' moments.
  template <class Simd>
  [[nodiscard]] KOKKOS_FORCEINLINE_FUNCTION Simd term(int k, Index line, Index j) const {
    if (k > 0) return moments.of<Simd>((k - 1) / moments.forms, (k - 1) % moments.forms, line, j);
    return field_energy.twice<Simd>(fields, line, j);
  }

  KOKKOS_FORCEINLINE_FUNCTION void record(int place, double total) const {
    const double change = after ? total - before(place) : 0.0;
    before(place) = total;
    account.add(place, change);
  }

  KOKKOS_INLINE_FUNCTION void finish(const Sums& sums) const {
    double energy = field_sign * cell / 2 * sums(0);
    double momentum[3] = {};
    for (int s = 0; s < static_cast<int>(species.extent(0)); ++s) {
      const SpeciesData& own = species(s);
      const auto moment = [&](int k) { return cell * own.volume * sums(1 + s * moments.forms + k); };
      record(Ledger::particles + s, moment(0));
      each_axis(dimensions, [&](auto a) {
        const double u = own.along[a].shift, alpha = own.along[a].scale;
        momentum[a] += own.mass * (u * moment(0) + alpha * moment(1 + a));
        energy += own.mass / 2 *
                  (u * u * moment(0) + 2 * u * alpha * moment(1 + a) + alpha * alpha * moment(1 + dimensions + a));
      });
    }
    each_axis(dimensions, [&](auto a) { record(a, momentum[a]); });
    record(Ledger::energy, energy);
  }
};

}  // namespace vlaskew
