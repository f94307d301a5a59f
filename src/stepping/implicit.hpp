// The Gauss-Legendre methods, of which implicit midpoint is the first.
#pragma once

#include "stepping/plan.hpp"

namespace vlaskew {

/// The stage equations, in the form that `newton_gmres` asks for.
template <class Executor>
struct StageSystem {
  const Executor& executor;
  const Plan& plan;
  double step;

  VLASKEW_OUTLINED void residual(const double* stages, double* out) const {
    const Tableau& tableau = plan.implicit.tableau;
    const Index size = plan.plasma.layout.size();
    for (int i = 0; i < tableau.stages; ++i) {
      plan.plasma.find_fields(executor, stages + i * size, plan.fields(i));
      VlasovTerms terms{out + i * size, step, stages + i * size, plan.fields(i).total};
      apply(terms, plan.state, stages);
    }
    if (tableau.stages > 1) executor.for_each(1, size, MixStages{tableau, size, out, plan.state, 0, stages});
  }

  /// The exact Jacobian: J z = z - dt a (A(E) z + G Y diag(dE)).
  VLASKEW_OUTLINED void product(const double* stages, const double* v, const double* z, double* out) const {
    const Tableau& tableau = plan.implicit.tableau;
    const Index size = plan.plasma.layout.size();
    const double* plus = z != v ? z : nullptr;
    for (int i = 0; i < tableau.stages; ++i) {
      plan.plasma.find_field_change(executor, stages + i * size, z + i * size, plan.field_change());
      apply({out + i * size, -step, z + i * size, plan.fields(i).total, stages + i * size, plan.field_change()},
            plus, v);
    }
    if (tableau.stages > 1) executor.for_each(1, size, MixStages{tableau, size, out, plus, size, v});
  }

  KOKKOS_INLINE_FUNCTION void precondition(const double* v, double* z) const {
    plan.implicit.preconditioner.apply(executor, step, v, z);
  }

 private:
  /// A single stage needs no mixing, so the operator's own pass finishes the equation.
  KOKKOS_INLINE_FUNCTION void apply(VlasovTerms terms, const double* plus, const double* minus) const {
    if (plan.implicit.tableau.stages == 1) {
      terms.gain *= plan.implicit.tableau.a[0][0];
      terms.plus = plus;
      terms.minus = minus;
    }
    plan.plasma.apply(executor, terms);
  }
};

/// Extrapolates each stage's increment by a polynomial through the last `order` steps.
template <class Executor>
VLASKEW_OUTLINED void predict_stages(const Executor& executor, const Plan& plan, const Predictor& predictor,
                                     int order) {
  constexpr int ring = ImplicitPlan::history_length;
  const Tableau& tableau = plan.implicit.tableau;
  const Index size = plan.plasma.layout.size();
  for (int i = 0; i < tableau.stages; ++i) {
    Combination guess{plan.implicit.stages + i * size, plan.state};
    double weight = -1;
    for (int back = 1; back <= order; ++back) {
      weight = -weight * (order - back + 1) / back;
      const double* past =
          plan.implicit.history + (predictor.newest + ring + 1 - back) % ring * tableau.stages * size;
      for (int j = 0; j < tableau.stages; ++j) guess.add(weight * tableau.a[i][j], past + j * size);
    }
    executor.combine(guess, size);
  }
}

/// Leaves the state as it was if the solver fails.
template <class Executor>
VLASKEW_OUTLINED void implicit_step(const Executor& executor, const Plan& plan, Job& job) {
  const ImplicitPlan& implicit = plan.implicit;
  const Tableau& tableau = implicit.tableau;
  const Layout& layout = plan.plasma.layout;
  const Index size = layout.size();
  Predictor& predictor = job.predictor;

  // A higher order gains on motion that the step resolves, and loses on the rest. Every eighth step tries the next
  // order up or down, and keeps it if it does better.
  predictor.clock = (predictor.clock + 1) % 16;
  const int trial = predictor.clock == 0 ? 1 : predictor.clock == 8 ? -1 : 0;
  const int order = larger(0, smaller(predictor.order + trial, int{ImplicitPlan::history_length}));
  predict_stages(executor, plan, predictor, smaller(order, predictor.stored));

  executor.dots(Dots{plan.state, plan.state, 1, layout.species, layout.block(), implicit.solver.squared_norms});
  job.report = newton_gmres(executor, implicit.solver, StageSystem<Executor>{executor, plan, job.step},
                            implicit.stages, implicit.tolerance, predictor.planned_iterations);
  if (!job.report.converged) return;
  if (job.report.first_residual < predictor.last_residual) predictor.order = order;
  predictor.last_residual = job.report.first_residual;
  predictor.newest = (predictor.newest + 1) % ImplicitPlan::history_length;
  predictor.stored = smaller(predictor.stored + 1, int{ImplicitPlan::history_length});

  double* increments = implicit.history + predictor.newest * tableau.stages * size;
  const StepEnd end{tableau, size, plan.state, implicit.stages, implicit.solver.vectors, increments};
  if (tableau.stages == 1) executor.for_each(1, size, FinishStep<1>{end});
  if (tableau.stages == 2) executor.for_each(1, size, FinishStep<2>{end});
  if (tableau.stages == 3) executor.for_each(1, size, FinishStep<3>{end});
  for (int i = 0; i < tableau.stages; ++i) {
    plan.plasma.add_stage(executor, implicit.stages + i * size, plan.fields(i), increments + i * size, job.step,
                          tableau.b[i], tableau.stages == 1);
  }
}

}  // namespace vlaskew
