// The budgets of particles, momentum and energy: the analytic drift rates, and what external fields give.
// docs/method.md derives them.
#pragma once

#include "kernels/algebra/sums.hpp"
#include "kernels/diagnostics/ledger.hpp"
#include "kernels/fields/forces.hpp"
#include "kernels/grid/moments.hpp"

namespace vlaskew {

/// Cutting off the series keeps the force from moving a moment as it should. The defect is a form on the last modes
/// along `axis` or `across`, times a field.
struct Loss {
  int species;
  int moment;  ///< its place among the moments
  int axis;    ///< of the force
  int across;  ///< the axis of the velocity that B turns; -1 for E, and for the shifts crossed with B
};

/// Adds the drift rates, which the sums weigh with their duration.
struct AddDrift {
  static constexpr const char* label = "vlaskew::Drift::add_rates";
  int dimensions;
  List<SpeciesData> species;
  List<const Loss> losses;
  Rows lost;  ///< the forms of the losses
  Forces forces;
  Rows potential;  ///< given where it follows from a density that does not move with the true flux
  MomentRows moments;
  MomentRows slopes;  ///< square root only: the rates of the density, and of xi_a^2 beyond X X
  Ledger ledger;

  [[nodiscard]] KOKKOS_FORCEINLINE_FUNCTION int loss_count() const { return static_cast<int>(losses.extent(0)); }

  template <class Simd>
  [[nodiscard]] KOKKOS_FORCEINLINE_FUNCTION Simd defect(int k, Index line, Index j) const {
    const Loss loss = losses(k);
    const SpeciesData& own = species(loss.species);
    const Rows acting = forces.on(own.response);
    const auto field = [&](int component) { return get<Simd>(acting, line, component, j); };
    const int next = (loss.axis + 1) % 3;
    const int last = (loss.axis + 2) % 3;
    Simd force{};
    if (loss.across >= 0) {
      force = own.along[loss.across].scale * (loss.across == next ? field(3 + last) : -field(3 + next));
    } else {
      force = field(loss.axis);
      if (acting.extent(1) > 3) {
        force += own.along[next].shift * field(3 + last) - own.along[last].shift * field(3 + next);
      }
    }
    return own.volume * own.along[loss.axis].push * force * get<Simd>(lost, line, k, j);
  }

  /// What the particles gain from the field and the field does not lose, and the square root's rest.
  template <class Simd>
  [[nodiscard]] KOKKOS_FORCEINLINE_FUNCTION Simd imbalance(Index line, Index j) const {
    Simd sum{};
    const Simd phi = given(potential) ? get<Simd>(potential, line, 0, j) : Simd{};
    for (int k = 0; given(potential) && k < loss_count(); ++k) {
      const Loss loss = losses(k);
      if (loss.moment != 0) continue;
      const SpeciesData& own = species(loss.species);
      sum += own.coupling * phi * defect<Simd>(k, line, j);
      if (loss.across >= 0) continue;
      sum -= own.coupling * own.volume * own.along[loss.axis].scale * get<Simd>(forces.own, line, loss.axis, j) *
             get<Simd>(lost, line, k, j);
    }
    for (int s = 0; given(slopes.rows) && s < static_cast<int>(species.extent(0)); ++s) {
      const SpeciesData& own = species(s);
      if (given(potential)) sum += phi * slopes.density<Simd>(own.coupling, s, own, line, j);
      for (int a = 0; a < dimensions; ++a) {
        const double scale = own.along[a].scale;
        sum += own.mass / 2 * own.volume * scale * scale * slopes.of<Simd>(s, 1 + a, line, j);
        if (given(potential))
          sum += get<Simd>(forces.own, line, a, j) * moments.flux<Simd>(own.coupling, s, own, a, line, j);
      }
    }
    return sum;
  }

  template <class Simd>
  [[nodiscard]] KOKKOS_FORCEINLINE_FUNCTION Simd term(int k, Index line, Index j) const {
    return k < loss_count() ? defect<Simd>(k, line, j) : imbalance<Simd>(line, j);
  }

  KOKKOS_INLINE_FUNCTION void finish(const Sums& sums) const {
    double energy = sums(loss_count());
    for (int k = 0; k < loss_count(); ++k) {
      const Loss loss = losses(k);
      const SpeciesData& own = species(loss.species);
      const double amount = sums(k);
      if (loss.moment == 0) ledger.of(Ledger::particles + loss.species).predicted_drift += amount;
      for (int a = 0; a < dimensions; ++a) {
        const Frame& frame = own.along[a];
        const double speed = loss.moment == 0 ? frame.shift : loss.moment == 1 + a ? frame.scale : 0;
        ledger.of(a).predicted_drift += own.mass * speed * amount;
        energy += own.mass * speed * frame.shift * (loss.moment == 0 ? 0.5 : 1.0) * amount;
        if (loss.moment == 1 + dimensions + a) energy += own.mass / 2 * frame.scale * frame.scale * amount;
      }
    }
    ledger.of(Ledger::energy).predicted_drift += energy;
  }
};

struct CountDissipation {
  static constexpr const char* label = "vlaskew::Drift::count_dissipation";
  Rows power;
  double weight;
  Account account;

  template <class Simd>
  [[nodiscard]] KOKKOS_FORCEINLINE_FUNCTION Simd term(int /*only*/, Index line, Index j) const {
    return get<Simd>(power, line, 0, j);
  }
  KOKKOS_INLINE_FUNCTION void finish(const Sums& sums) const { account.add(Ledger::energy, -weight * sums(0)); }
};

/// Adds `weight` times the force and the power of the external fields, current and accelerations. The particles'
/// flux is taken `lead` after the given moments, without B: half of a splitting's force stage makes the work exact.
struct AddExternalWork {
  static constexpr const char* label = "vlaskew::Drift::add_external_work";
  int dimensions;
  List<SpeciesData> species;
  MomentRows moments;
  Forces forces;
  double weight;
  double lead;
  Ledger ledger;
  /// The fixed species' charge or mass, if the field keeps the momentum. The particles get the opposite of the
  /// force on it.
  Rows fixed;

  /// The part of `term` that is due to `field(a)`, in which each particle of species s has the force `each`.
  template <class Simd, class Field>
  [[nodiscard]] KOKKOS_FORCEINLINE_FUNCTION Simd pushed(int k, int s, double each, const Field& field, Index line,
                                                        Index j) const {
    const SpeciesData& own = species(s);
    const Simd density = moments.density<Simd>(each, s, own, line, j);
    if (k < dimensions) return density * field(k);
    const Rows acting = forces.on(own.response);
    Simd sum{};
    for (int a = 0; a < dimensions; ++a) {
      const Simd gained = lead * own.response.strength / own.mass * get<Simd>(acting, line, a, j) * density;
      sum += field(a) * (moments.flux<Simd>(each, s, own, a, line, j) + gained);
    }
    return sum;
  }

  /// The force along axis k, and last the power.
  template <class Simd>
  [[nodiscard]] KOKKOS_FORCEINLINE_FUNCTION Simd term(int k, Index line, Index j) const {
    const auto external = [&](int component) { return get<Simd>(forces.external, line, component, j); };
    Simd sum{};
    for (int s = 0; s < static_cast<int>(species.extent(0)); ++s) {
      const SpeciesData& own = species(s);
      if (given(forces.external)) sum += pushed<Simd>(k, s, own.charge, external, line, j);
      const bool turns = k < dimensions && own.response.magnetised && forces.external.extent(1) > 3;
      for (int a = 0; turns && a < dimensions; ++a) {
        if (a == k) continue;
        sum += (a == (k + 1) % 3 ? 1.0 : -1.0) * moments.flux<Simd>(own.charge, s, own, a, line, j) *
               external(6 - a - k);
      }
      const int first = own.response.first_acceleration;
      const auto acceleration = [&](int a) { return get<Simd>(forces.accelerations, line, first + a, j); };
      if (first >= 0) sum += pushed<Simd>(k, s, own.mass, acceleration, line, j);
    }
    if (k < dimensions && given(fixed)) sum -= get<Simd>(fixed, line, 0, j) * get<Simd>(forces.own, line, k, j);
    for (int a = 0; k == dimensions && given(forces.antenna) && a < 3; ++a) {
      sum -= get<Simd>(forces.own, line, a, j) * get<Simd>(forces.antenna, line, a, j);
    }
    return sum;
  }

  KOKKOS_INLINE_FUNCTION void finish(const Sums& sums) const {
    for (int k = 0; k <= dimensions; ++k)
      ledger.of(k < dimensions ? k : Ledger::energy).external += weight * sums(k);
  }
};

}  // namespace vlaskew
