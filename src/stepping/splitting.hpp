// A step of `split2` or `split4`. Between its first and last stage the state never returns to the Hermite modes:
// an exchange takes it straight from the eigenbasis of the force to that of the velocity, or back.
#pragma once

#include "kernels/small_force.hpp"
#include "stepping/basis_changes.hpp"

namespace vlaskew {

template <class Executor>
struct Splitter {
  const Executor& executor;
  const Plan& plan;

  /// Must follow any change of the step, or of this species' shift or scale.
  VLASKEW_OUTLINED void build_phases(int s, double step) const {
    const SplitSpecies& own = plan.species[s].split;
    for (int stage = 0; 2 * stage < plan.splitting.streams; ++stage) {
      executor.for_each(own.phases[stage].wavenumbers, own.velocity_basis.half,
                        BuildPhases{own.phases[stage], plan.plasma.symbol, own.nodes.xi, plan.plasma.species + s,
                                    plan.splitting.streaming[stage] * step, plan.splitting.normalisation});
    }
  }

  VLASKEW_OUTLINED void take_step(double step) const {
    const Plasma& plasma = plan.plasma;
    const int species = plasma.layout.species;
    const int last = plan.splitting.streams;
    plasma.find_fields(executor, plan.state, plan.fields(0));
    add_drift(0, step / 2);
    if (plan.external_rows != nullptr) add_external_work(plasma.find_moments(executor, plan.state), 0, step);

    for (int stage = 0; stage < last; ++stage) {
      for (int s = 0; s < species; ++s) {
        if (stage == 0) {
          enter(s, step);
        } else {
          accelerate(s, stage, step);
        }
        stream(s, stage);
      }
      plasma.solve_poisson(executor, species, plan.fields(stage + 1));
      if (plan.external_rows != nullptr) {
        add_external_work({plasma.moment_chunks, plasma.layout.pitch, 1}, stage + 1, step);
      }
    }

    for (int s = 0; s < species; ++s) leave(s, step);
    // The force leaves the density alone, so the last stage's field is that of the new state.
    add_drift(last, step / 2);
  }

 private:
  using Real = typename Executor::Real;
  static constexpr bool on_cpu = width<Real> > 1;
  using Changes = BasisChanges<Executor>;

  [[nodiscard]] KOKKOS_FUNCTION Index count(int s, int parity) const {
    return half_count(plan.species[s].column.modes, parity);
  }

  [[nodiscard]] KOKKOS_FUNCTION Changes changes(int s) const {
    return {executor, plan.species[s].column, plan.species[s].split, plan.plasma.layout.points};
  }

  /// The first force stage, from the modes to the eigenbasis of the velocity.
  VLASKEW_OUTLINED void enter(int s, double step) const {
    const SplitSpecies& own = plan.species[s].split;
    if (const int terms = series_terms_for(s, 0, step); terms > 0) {
      sum_series(s, 0, step, terms, Signs::on_result);
      return changes(s).from_modes(own.velocity_basis);
    }
    changes(s).from_modes(own.force_basis);
    turn(s, 0, step);
    changes(s).exchange(Changes::velocity);
  }

  /// The last one, and back to the modes.
  VLASKEW_OUTLINED void leave(int s, double step) const {
    const SplitSpecies& own = plan.species[s].split;
    const int last = plan.splitting.streams;
    if (const int terms = series_terms_for(s, last, step); terms > 0) {
      changes(s).to_modes(own.velocity_basis);
      return sum_series(s, last, step, terms, Signs::on_input);
    }
    changes(s).exchange(Changes::force);
    turn(s, last, step);
    changes(s).to_modes(own.force_basis);
  }

  [[nodiscard]] KOKKOS_FUNCTION double unit_turn(int s, int stage, double step) const {
    return plan.splitting.force[stage] * step * plan.plasma.species[s].push;
  }

  /// Zero where the product and the sines that the series would save cost less, and on a GPU, which would have to
  /// wait for the field to count its terms.
  [[nodiscard]] KOKKOS_INLINE_FUNCTION int series_terms_for(int s, int stage, double step) const {
    if (!on_cpu) return 0;
    const double* field = plan.fields(stage).total;
    double strongest = 0;
    for (int j = 0; j < plan.plasma.layout.points; ++j) strongest = larger(magnitude(field[j]), strongest);
    const double angle = magnitude(unit_turn(s, stage, step)) * strongest * plan.species[s].split.nodes.largest;
    return series_terms(angle, 2 + plan.species[s].column.modes / (plan.species[s].split.leading > 0 ? 11 : 8));
  }

  KOKKOS_INLINE_FUNCTION void sum_series(int s, int stage, double step, int terms, Signs signs) const {
    if constexpr (on_cpu) {
      executor.for_teams(divide_up(plan.plasma.layout.points, width<Real>),
                         ForceSeries{plan.species[s].column, signs, plan.splitting.scratch,
                                     plan.fields(stage).total, unit_turn(s, stage, step), terms});
    }
  }

  /// A force stage, in its eigenbasis.
  VLASKEW_OUTLINED void turn(int s, int stage, double step) const {
    const SplitSpecies& own = plan.species[s].split;
    const bool at_an_end = stage == 0 || stage == plan.splitting.streams;
    // The node at zero never turns, but may change its sign.
    const Accelerate kernel{own.force_basis,
                            own.nodes,
                            plan.plasma.species + s,
                            plan.fields(stage).total,
                            plan.splitting.force[stage] * step,
                            at_an_end,
                            count(s, at_an_end ? 0 : 1)};
    executor.for_each(plan.plasma.layout.points, kernel.threads_per_point<Real>(), kernel);
  }

  KOKKOS_INLINE_FUNCTION void accelerate(int s, int stage, double step) const {
    changes(s).exchange(Changes::force);
    turn(s, stage, step);
    changes(s).exchange(Changes::velocity);
  }

  /// Also leaves the charge in place for the next field.
  VLASKEW_OUTLINED void stream(int s, int stage) const {
    const Plasma& plasma = plan.plasma;
    const SplittingPlan& splitting = plan.splitting;
    const SplitSpecies& own = plan.species[s].split;
    const Index pitch = plasma.layout.pitch;
    // Without a shift, the node at zero stands still.
    const Index moving = count(s, on_cpu && plasma.species[s].shift == 0 ? 1 : 0);
    apply_streaming(executor,
                    Stream{splitting.fft, own.velocity_basis, moving, own.phases[splitting.phases_of(stage)],
                           splitting.scratch, splitting.normalisation});
    executor.for_each(
        plasma.layout.points, 1,
        NodeMoments{own.velocity_basis, plasma.square_root, own.nodes.xi, own.weights, plasma.species + s,
                    plasma.charge_chunks + s * pitch,
                    plan.external_rows != nullptr ? plasma.moment_chunks + 3 * s * pitch : nullptr, pitch});
  }

  /// A splitting has no stage values of its own in the Hermite modes, so the rates go by the trapezoid rule.
  VLASKEW_OUTLINED void add_drift(int stage, double weight) const {
    const Fields fields = plan.fields(stage);
    if (plan.plasma.square_root) plan.plasma.apply(executor, {plan.work, 1, plan.state, fields.total});
    plan.plasma.add_drift(executor, plan.state, fields, plan.work, 1, weight);
  }

  KOKKOS_INLINE_FUNCTION void add_external_work(const MomentRows& moments, int stage, double step) const {
    const double duration = plan.splitting.force[stage] * step;
    plan.plasma.add_external_work(executor, moments, plan.fields(stage), duration, duration / 2);
  }
};

}  // namespace vlaskew
