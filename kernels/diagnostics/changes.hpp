// What an operator between two steps adds to the particles, the momentum and the energy.
#pragma once

#include "kernels/algebra/sums.hpp"
#include "kernels/diagnostics/ledger.hpp"
#include "kernels/fields/forces.hpp"
#include "kernels/grid/moments.hpp"

namespace vlaskew {

/// Keeps each species' first moment, and then the potential if there is one.
struct KeepDensities {
  static constexpr const char* label = "vlaskew::Changes::keep_densities";

  MomentRows moments;
  int species_count;
  Rows potential, kept;

  template <class Simd>
  KOKKOS_FORCEINLINE_FUNCTION void at(Index line, Index row, Index j) const {
    put(row < species_count ? moments.of<Simd>(static_cast<int>(row), 0, line, j)
                            : get<Simd>(potential, line, 0, j),
        kept, line, row, j);
  }
};

/// Measures the totals before the operator, and again after it. The difference goes into the account.
struct CountChange {
  static constexpr const char* label = "vlaskew::Changes::count";

  int dimensions;  ///< of velocity; 0 for an operator that changes no momentum and no kinetic energy
  bool counts_momentum;
  List<SpeciesData> species;
  MomentRows moments;
  Rows fields;
  FieldEnergy field_energy;
  double field_sign;  ///< of their energy
  double cell;
  bool after;
  List<double> before;  ///< in the order of the ledger; then the field's energy, and each species' kinetic energy
  Account account;
  /// If given, each species gets its part of the change of energy added here.
  List<double> by_species;
  /// For that, the rows of `KeepDensities` from before, and the potential now.
  Rows kept, potential;

  [[nodiscard]] KOKKOS_FORCEINLINE_FUNCTION int species_count() const {
    return static_cast<int>(species.extent(0));
  }
  [[nodiscard]] KOKKOS_FORCEINLINE_FUNCTION int each() const { return 1 + 2 * dimensions; }
  [[nodiscard]] KOKKOS_FORCEINLINE_FUNCTION int count() const {
    return 1 + species_count() * (each() + (given(potential) ? 1 : 0));
  }

  /// The square of the fields, each species' moments, and then its new particles times the mean potential.
  template <class Simd>
  [[nodiscard]] KOKKOS_FORCEINLINE_FUNCTION Simd term(int k, Index line, Index j) const {
    if (k == 0) return field_energy.twice<Simd>(fields, line, j);
    const int s = k - 1 - species_count() * each();
    if (s < 0) return moments.of<Simd>((k - 1) / each(), (k - 1) % each(), line, j);
    return (moments.of<Simd>(s, 0, line, j) - get<Simd>(kept, line, s, j)) *
           (0.5 * (get<Simd>(potential, line, 0, j) + get<Simd>(kept, line, species_count(), j)));
  }

  [[nodiscard]] KOKKOS_FORCEINLINE_FUNCTION double change_to(double total, int place) const {
    const double change = after ? total - before(place) : 0.0;
    before(place) = total;
    return change;
  }

  KOKKOS_INLINE_FUNCTION void finish(const Sums& sums) const {
    const int of_field = Ledger::particles + species_count();
    const double in_field = change_to(field_sign * cell / 2 * sums(0), of_field);
    if (after && given(by_species)) share_out(sums, in_field);
    double energy = in_field, momentum[3] = {};
    for (int s = 0; s < species_count(); ++s) {
      const SpeciesData& own = species(s);
      const auto moment = [&](int k) { return cell * own.volume * sums(1 + s * each() + k); };
      account.add(Ledger::particles + s, change_to(moment(0), Ledger::particles + s));
      double kinetic = 0;
      each_axis(dimensions, [&](auto a) {
        const double u = own.along[a].shift, alpha = own.along[a].scale;
        momentum[a] += own.mass * (u * moment(0) + alpha * moment(1 + a));
        kinetic += own.mass / 2 *
                   (u * u * moment(0) + 2 * u * alpha * moment(1 + a) + alpha * alpha * moment(1 + dimensions + a));
      });
      const double gained = change_to(kinetic, of_field + 1 + s);
      energy += gained;
      if (given(by_species)) by_species(s) += gained;
    }
    each_axis(counts_momentum ? dimensions : 0, [&](auto a) { account.add(a, change_to(momentum[a], a)); });
    account.add(Ledger::energy, energy);
  }

 private:
  /// A new particle has its charge times the potential. Another field's change is shared as the new charge is.
  KOKKOS_INLINE_FUNCTION void share_out(const Sums& sums, double in_field) const {
    const auto new_charge = [&](int s) {
      return magnitude(species(s).coupling *
                       (cell * species(s).volume * sums(1 + s * each()) - before(Ledger::particles + s)));
    };
    double all = 0;
    for (int s = 0; s < species_count(); ++s) all += new_charge(s);
    for (int s = 0; s < species_count(); ++s) {
      by_species(s) += given(potential)
                           ? species(s).coupling * cell * species(s).volume * sums(1 + species_count() * each() + s)
                       : all > 0 ? in_field * new_charge(s) / all
                                 : in_field / species_count();
    }
  }
};

}  // namespace vlaskew
