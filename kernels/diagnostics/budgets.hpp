// The budgets of particles, momentum and energy: the analytic drift rates, and what external fields give.
// docs/method.md derives them.
#pragma once

#include "kernels/algebra/sums.hpp"
#include "kernels/grid/moments.hpp"

namespace vlaskew {

/// Running totals of one invariant. Exact conservation holds it at `target + external`.
struct Budget {
  double predicted_drift;
  double external;
  double correction;
  double target;
  double krook = 0;  ///< what it has added, by which it also moves the target
};

/// The momentum's three components, the energy, and then each species' particles.
struct Ledger {
  static constexpr int energy = 3;
  static constexpr int particles = 4;
  List<Budget> of;
};

/// The fields at one stage of a step.
struct Forces {
  Rows own;       ///< self-consistent; under Maxwell with c B in place of B
  Rows external;  ///< if any
  Rows total;     ///< what acts on the particles
  Rows antenna;   ///< the external current, if any
};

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
  Rows potential;  ///< given where the charge does not move with the true current, under Poisson
  MomentRows moments;
  MomentRows slopes;  ///< square root only: the rates of the density, and of xi_a^2 beyond X X
  Ledger ledger;

  [[nodiscard]] KOKKOS_FORCEINLINE_FUNCTION int loss_count() const { return static_cast<int>(losses.extent(0)); }

  template <class Simd>
  [[nodiscard]] KOKKOS_FORCEINLINE_FUNCTION Simd defect(int k, Index line, Index j) const {
    const Loss loss = losses(k);
    const SpeciesData& own = species(loss.species);
    const auto field = [&](int component) { return get<Simd>(forces.total, line, component, j); };
    const int next = (loss.axis + 1) % 3;
    const int last = (loss.axis + 2) % 3;
    Simd force{};
    if (loss.across >= 0) {
      force = own.along[loss.across].scale * (loss.across == next ? field(3 + last) : -field(3 + next));
    } else {
      force = field(loss.axis);
      if (forces.total.extent(1) > 3) {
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
      sum += own.charge * phi * defect<Simd>(k, line, j);
      if (loss.across >= 0) continue;
      sum -= own.charge * own.volume * own.along[loss.axis].scale * get<Simd>(forces.own, line, loss.axis, j) *
             get<Simd>(lost, line, k, j);
    }
    for (int s = 0; given(slopes.rows) && s < static_cast<int>(species.extent(0)); ++s) {
      const SpeciesData& own = species(s);
      if (given(potential)) sum += phi * slopes.charge<Simd>(s, own, line, j);
      for (int a = 0; a < dimensions; ++a) {
        const double scale = own.along[a].scale;
        sum += own.mass / 2 * own.volume * scale * scale * slopes.of<Simd>(s, 1 + a, line, j);
        if (given(potential)) sum += get<Simd>(forces.own, line, a, j) * moments.current<Simd>(s, own, a, line, j);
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

/// Adds `weight` times the force and the power of the external fields and current. The particles' current is taken
/// `lead` after the given moments, under E alone: half of a splitting's force stage makes the work exact.
struct AddExternalWork {
  static constexpr const char* label = "vlaskew::Drift::add_external_work";
  int dimensions;
  List<SpeciesData> species;
  MomentRows moments;
  Forces forces;
  double weight;
  double lead;
  Ledger ledger;
  Rows fixed;  ///< a motionless charge, under Poisson. It gives the particles the opposite of the force on it.

  /// The force along axis k, and last the power.
  template <class Simd>
  [[nodiscard]] KOKKOS_FORCEINLINE_FUNCTION Simd term(int k, Index line, Index j) const {
    const auto external = [&](int component) { return get<Simd>(forces.external, line, component, j); };
    Simd sum{};
    for (int s = 0; given(forces.external) && s < static_cast<int>(species.extent(0)); ++s) {
      const SpeciesData& own = species(s);
      const Simd charge = moments.charge<Simd>(s, own, line, j);
      if (k < dimensions) sum += charge * external(k);
      for (int a = 0; a < dimensions; ++a) {
        if (k == dimensions) {
          const Simd gained = lead * own.charge / own.mass * get<Simd>(forces.total, line, a, j) * charge;
          sum += external(a) * (moments.current<Simd>(s, own, a, line, j) + gained);
        } else if (a != k && forces.external.extent(1) > 3) {
          sum += (a == (k + 1) % 3 ? 1.0 : -1.0) * moments.current<Simd>(s, own, a, line, j) * external(6 - a - k);
        }
      }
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
