// The budgets of particles, momentum and energy: the analytic drift rates, and what an external field gives.
// docs/method.md derives them.
#pragma once

#include "kernels/moments.hpp"
#include "kernels/poisson.hpp"

namespace vlaskew {

/// The fields at one stage of a step.
struct Fields {
  double* own;             ///< self-consistent
  const double* external;  ///< null if there is none
  double* total;           ///< the same row as `own` if there is none
};

/// Adds `weight` times the drift rates to the budgets. All of them come from cutting off the series at mode N:
/// the force would push (q / m alpha) s_N E C_(N-1) into it.
struct AddDrift {
  static constexpr const char* label = "vlaskew::Drift::add_rates";
  Layout layout;
  bool square_root;
  const SpeciesData* species;
  const ModeIntegrals* integrals;
  Poisson poisson;
  const double* state;
  Fields fields;
  double weight;
  // The square root's energy drift also needs dC/dt, the moments, and the chunks of the charge's rate of change.
  const double* slope;
  double slope_scale;
  MomentRows moments;
  double* charge_rates;
  const double* energy_field;  ///< what the charge's rate of change works against: `fields.own`, or a chord's mean

  double* potential;  ///< scratch for pinv(D) E, which is minus the potential
  SpeciesBudget* species_budgets;
  Budgets* budgets;

  template <class Crew>
  VLASKEW_OUTLINED void operator()(const Crew& crew) const {
    using Real = typename Crew::Real;
    const int points = layout.points;
    bool needs_potential = square_root;
    for (int s = 0; s < layout.species; ++s) needs_potential = needs_potential || species[s].modes % 2 == 0;
    if (needs_potential) poisson.solve(crew, energy_field, potential);

    double momentum = 0;
    double energy = 0;
    if (square_root) {
      add_rows(crew, charge_rates, layout.species * layout.chunks(), layout.pitch, points);
      energy -= crew.dot(points, potential, charge_rates);
    }
    for (int s = 0; s < layout.species; ++s) {
      const Totals rates = square_root ? square_root_rates<Real>(crew, s) : sw_rates<Real>(crew, s);
      momentum += rates.momentum;
      energy += rates.energy;
      if (crew.team.rank() == 0) species_budgets[s].predicted_drift += weight * poisson.spacing * rates.particles;
    }
    if (crew.team.rank() != 0) return;
    budgets->momentum.predicted_drift += weight * poisson.spacing * momentum;
    budgets->energy.predicted_drift += weight * poisson.spacing * energy;
  }

  template <class Real, class Crew>
  KOKKOS_INLINE_FUNCTION Totals sw_rates(const Crew& crew, int s) const {
    const SpeciesData& own = species[s];
    const double* last = state + s * layout.block() + (own.modes - 1) * layout.pitch;
    const double rung = root(own.modes / 2.0);
    const double* missing = integrals[own.modes].of;
    const double push = own.charge / own.mass * rung;
    const double lost = -push * crew.dot(layout.points, fields.total, last);
    Totals rates = totals_from(own, lost * missing[0], lost * missing[1], lost * missing[2]);
    if (own.modes % 2 != 0) return rates;
    // With even N the charge moves by less than the true current, and the lost particles take theirs along.
    rates.energy += own.charge * missing[0] * crew.sum(layout.points, [&](Index j) {
      return load<Real>(last + j) * (own.scale * own.scale * rung * load<Real>(fields.own + j) +
                                     push * load<Real>(potential + j) * load<Real>(fields.total + j));
    });
    return rates;
  }

  template <class Real, class Crew>
  KOKKOS_INLINE_FUNCTION Totals square_root_rates(const Crew& crew, int s) const {
    const SpeciesData& own = species[s];
    const Index last = s * layout.block() + (own.modes - 1) * layout.pitch;
    const double alpha = own.scale;
    const auto with_last = [&](Index row) {
      return crew.sum(layout.points, [&](Index j) {
        return load<Real>(fields.total + j) * load<Real>(state + last + j) * load<Real>(state + row + j);
      });
    };
    const double momentum = -own.modes * own.charge * alpha * with_last(last);
    const double work = own.charge * alpha * crew.sum(layout.points, [&](Index j) {
      return load<Real>(fields.own + j) * moments.flux<Real>(s, own, j);
    });
    const double truncation =
        own.modes * alpha * alpha *
        (own.mass * alpha / 2 * slope_scale * crew.dot(layout.points, state + last, slope + last) -
         own.charge * own.ladder[own.modes - 1] * with_last(last - layout.pitch));
    return {0, momentum, own.shift * momentum + work + truncation};
  }
};

/// Adds the impulse and work of the external field over a time `weight`. The current is taken `lead` after the
/// given moments, under the force alone: half of a splitting's force stage makes the work exact.
struct AddExternalWork {
  static constexpr const char* label = "vlaskew::Drift::add_external_work";
  Layout layout;
  double spacing;
  const SpeciesData* species;
  MomentRows moments;
  Fields fields;
  double weight;
  double lead;
  Budgets* budgets;

  template <class Crew>
  VLASKEW_OUTLINED void operator()(const Crew& crew) const {
    using Real = typename Crew::Real;
    for (int s = 0; s < layout.species; ++s) {
      const SpeciesData& own = species[s];
      const double force = crew.sum(
          layout.points, [&](Index j) { return load<Real>(fields.external + j) * moments.get<Real>(s, 0, j); });
      const double power = crew.sum(layout.points, [&](Index j) {
        const Real gained =
            lead * own.charge / own.mass * load<Real>(fields.total + j) * moments.get<Real>(s, 0, j);
        return load<Real>(fields.external + j) * (moments.flux<Real>(s, own, j) + gained);
      });
      if (crew.team.rank() != 0) continue;
      budgets->momentum.external += weight * spacing * own.charge * own.scale * force;
      budgets->energy.external += weight * spacing * own.charge * own.scale * power;
    }
  }
};

}  // namespace vlaskew
