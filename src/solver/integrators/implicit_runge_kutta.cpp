#include "solver/integrators/implicit_runge_kutta.hpp"

#include "model/walls.hpp"

#include <fmt/format.h>

#include <stdexcept>

namespace vlaskew {

Tableau gauss_legendre_tableau(int stages) {
  const double r3 = std::sqrt(3.0);
  const double r15 = std::sqrt(15.0);
  if (stages == 1) return {1, {{0.5}}, {{2}}, {1}};
  if (stages == 2) {
    return {2, {{0.25, 0.25 - r3 / 6}, {0.25 + r3 / 6, 0.25}}, {{3, 2 * r3 - 3}, {-2 * r3 - 3, 3}}, {0.5, 0.5}};
  }
  if (stages != 3) throw std::logic_error("there is no Gauss-Legendre tableau of that many stages");
  return {3,
          {{5.0 / 36, 2.0 / 9 - r15 / 15, 5.0 / 36 - r15 / 30},
           {5.0 / 36 + r15 / 24, 2.0 / 9, 5.0 / 36 - r15 / 24},
           {5.0 / 36 + r15 / 30, 2.0 / 9 + r15 / 15, 5.0 / 36}},
          {{5, 4 * r15 / 3 - 4, 5 - 4 * r15 / 3},
           {-2.5 - 5 * r15 / 6, 2, 5 * r15 / 6 - 2.5},
           {5 + 4 * r15 / 3, -4 - 4 * r15 / 3, 5}},
          {5.0 / 18, 4.0 / 9, 5.0 / 18}};
}

ImplicitRungeKutta::ImplicitRungeKutta(System& system, const Budgets& budgets, bool preconditioned,
                                       const StoppingRule& rule, int highest_order)
    : system_(system),
      budgets_(budgets),
      tableau_(gauss_legendre_tableau(system.model.integrator().implicit_stages)),
      ring_(smaller(system.model.solver.history, highest_order)),
      values_(system.device.allocate<Table<double>>("vlaskew::Implicit::stages", tableau_.stages,
                                                    system.layout.size())),
      history_(system.device.allocate<Table<double>>("vlaskew::Implicit::history", ring_ * tableau_.stages,
                                                     system.layout.size())),
      solver_(system.device, *this, flattened(values_), system.layout.part_sizes(), tableau_.stages,
              system.model.solver.restart, preconditioned, rule),
      stages_(views(values_)[0]),
      vectors_(views(solver_.vectors)),
      increments_(views(history_)),
      predictor_{ring_} {
  std::vector<double> times(tableau_.stages);
  for (int i = 0; i < tableau_.stages; ++i) times[i] = tableau_.a[i][0] + tableau_.a[i][1] + tableau_.a[i][2];
  system.forces.plan(times, tableau_.stages);
}

std::vector<ImplicitRungeKutta::Stages> ImplicitRungeKutta::views(const Table<double>& table) const {
  const Index size = system_.layout.size();
  std::vector<Stages> all(table.size() / (tableau_.stages * size));
  for (Index i = 0; i < static_cast<Index>(table.size()) / size; ++i) {
    all[i / tableau_.stages].push_back(system_.layout.view(part_of(flattened(table), i * size, size)));
  }
  return all;
}

Table<double> ImplicitRungeKutta::by_stage(const Stages& stages) const {
  return view_of<Table<double>>(stages[0].all.data(), stages.size(), system_.layout.size());
}

// A single stage needs no mixing, so the operator's own pass finishes its equation.

void ImplicitRungeKutta::find_residual(bool fields_only) {
  const bool single = tableau_.stages == 1;
  const double gain = predictor_.step * (single ? tableau_.a[0][0] : 1);
  // What comes in during a step may be far more than the box held before it.
  if (system_.walls && !fields_only) solver_.products.weigh(stages_.back().all);
  for (int i = 0; i < tableau_.stages; ++i) {
    const Target target{vectors_[0][i], gain, single ? &system_.state : nullptr, single ? &stages_[i] : nullptr};
    const Stage stage = system_.evaluate(stages_[i], i);
    if (fields_only) system_.field_rate(stage, target);
    if (!fields_only) system_.rate(stage, target);
  }
  if (single) return;
  const auto start = view_of<Table<double>>(system_.state.all.data(), 1, system_.layout.size());
  const Index first = fields_only ? system_.state.fields.data() - system_.state.all.data() : 0;
  system_.device.for_each({1, 1, system_.layout.size() - first},
                          MixStages{tableau_, by_stage(vectors_[0]), start, values_, first});
}

void ImplicitRungeKutta::product(int v, int z, int out) {
  const bool single = tableau_.stages == 1;
  const bool finishes = single && z != v;
  const double gain = -predictor_.step * (single ? tableau_.a[0][0] : 1);
  for (int i = 0; i < tableau_.stages; ++i) {
    system_.jacobian(
        system_.forces.found(stages_[i], i), vectors_[z][i],
        {vectors_[out][i], gain, finishes ? &vectors_[z][i] : nullptr, finishes ? &vectors_[v][i] : nullptr});
  }
  if (single) return;
  system_.device.for_each({1, 1, system_.layout.size()},
                          MixStages{tableau_, by_stage(vectors_[out]),
                                    z != v ? by_stage(vectors_[z]) : Table<double>(), by_stage(vectors_[v])});
}

void ImplicitRungeKutta::set_tableau(const Tableau& tableau) {
  if (tableau.a[0][0] != tableau_.a[0][0]) predictor_.stored = 0;
  tableau_ = tableau;
}

void ImplicitRungeKutta::prepare(double step) {
  if (step != predictor_.step) predictor_.stored = 0;
  predictor_.step = step;
  follow_basis(step);
}

/// Extrapolates each stage's increment by a polynomial through the last `order` steps.
void ImplicitRungeKutta::predict(int order) {
  system_.device.side_by_side(tableau_.stages, [&](int i) {
    Combination guess{stages_[i].all, system_.state.all, history_};
    double weight = -1;
    for (int back = 1; back <= order; ++back) {
      weight = -weight * (order - back + 1) / back;
      for (int j = 0; j < tableau_.stages; ++j)
        guess.add(weight * tableau_.a[i][j], slot(back - 1) * tableau_.stages + j);
    }
    combine(system_.device, guess);
  });
}

Outcome ImplicitRungeKutta::begin(double /*step*/) {
  // A higher order gains on motion that the step resolves, and loses on the rest. Every eighth step tries the next
  // order up or down, and keeps it if it does better.
  predictor_.clock = (predictor_.clock + 1) % 16;
  order_tried_ = std::clamp(predictor_.order + (predictor_.clock == 0   ? 1
                                                : predictor_.clock == 8 ? -1
                                                                        : 0),
                            0, ring_);
  predict(smaller(order_tried_, predictor_.stored));
  refine_guess();
  if (!system_.walls) solver_.products.weigh(system_.state.all);
  return solver_.begin();
}

Outcome ImplicitRungeKutta::proceed() {
  const Outcome outcome = solver_.proceed();
  if (outcome == Outcome::done) finish();
  return outcome;
}

void ImplicitRungeKutta::finish() {
  if (solver_.report.first_residual < predictor_.last_residual) predictor_.order = order_tried_;
  predictor_.last_residual = solver_.report.first_residual;
  predictor_.newest = (predictor_.newest + 1) % ring_;
  predictor_.stored = smaller(predictor_.stored + 1, ring_);

  const Stages& increments = increments_[predictor_.newest];
  const StepEnd end{tableau_, system_.state.all, values_, by_stage(vectors_[0]), by_stage(increments)};
  const Box box{1, 1, system_.layout.size()};
  if (tableau_.stages == 1) system_.device.for_each(box, FinishStep<1>{end});
  if (tableau_.stages == 2) system_.device.for_each(box, FinishStep<2>{end});
  if (tableau_.stages == 3) system_.device.for_each(box, FinishStep<3>{end});
  // The last residual has left some moments of the last stage.
  for (int i = tableau_.stages - 1, known = system_.field->properties.moments; i >= 0; --i, known = 0) {
    plasma_.measure(stages_[i], plasma_.moments, budgets_.moments_needed(), known);
    budgets_.add_slope(stages_[i], increments[i], 1 / predictor_.step, true);
    budgets_.add_stage(system_.forces.found(stages_[i], i), tableau_.b[i] * predictor_.step,
                       tableau_.stages == 1 ? &increments[i] : nullptr);
  }
}

/// Fields in the state may start at zero, so their residual is measured against the particles' energy as well.
void ImplicitRungeKutta::set_field_unit(double unit) {
  field_unit_ = unit;
  if (given(system_.state.fields))
    system_.device.upload(part_of(solver_.products.floors(), plasma_.species_count, 1), &unit);
}

void ImplicitRungeKutta::anchor(const Diagnostics& now) {
  predictor_ = {ring_};
  solver_.planned_iterations = 4;
  // A species that is fed may hold only rounding. Its residual is then measured against one point of this density.
  constexpr double faint = 1e-3;
  double field_unit = 2 * std::abs(now.kinetic_energy) / system_.domain.cell();
  for (int s = 0; s < plasma_.species_count; ++s) {
    if (!is_fed(system_.model, system_.model.species[s])) continue;
    double size = faint;
    for (int a = 0; a < plasma_.dimensions; ++a) size /= now.species[s].scales[a];
    const double floor = plasma_.square_root ? size : size * size;
    system_.device.upload(part_of(solver_.products.floors(), s, 1), &floor);
    field_unit = larger(field_unit, faint * faint);
  }
  set_field_unit(field_unit);
}

void ImplicitRungeKutta::declare(SavedArrays& arrays) {
  const auto save = [this](double* values) {
    for (const double value : {1.0 * predictor_.order, 1.0 * predictor_.clock, 1.0 * solver_.planned_iterations,
                               predictor_.last_residual, predictor_.step})
      *values++ = value;
  };
  const auto restore = [this](const double* saved) {
    predictor_ = {smaller(ring_, static_cast<int>(saved[0])), 0, 0, static_cast<int>(saved[1]), saved[3], saved[4]};
    solver_.planned_iterations = larger(1, static_cast<int>(saved[2]));
  };
  const auto check = [](const double* saved) {
    for (int i = 0; i < 3; ++i) saved_count(saved[i], 1000);
  };
  arrays.add({"predictor", 5, save, restore, check});
  if (given(system_.state.fields)) {
    arrays.add({"field_unit", 1, [this](double* value) { *value = field_unit_; },
                [this](const double* value) { set_field_unit(*value); }});
  }
  for (int back = 0; back < ring_; ++back) declare_increments(arrays, back);
}

/// A checkpoint has only as many steps as the history held.
void ImplicitRungeKutta::declare_increments(SavedArrays& arrays, int back) {
  const std::size_t size = saved_size(system_);
  const auto restore = [this, back, size](const double* values) {
    if (predictor_.stored != back) return;
    for (int i = 0; i < tableau_.stages; ++i) restore_state(system_, increments_[slot(back)][i], values + i * size);
    ++predictor_.stored;
  };
  SavedArray& array = arrays.add({fmt::format("increments_{}", back), tableau_.stages * size, {}, restore});
  array.spans_space = array.optional = true;
  if (back >= predictor_.stored) return;
  array.save = [this, back, size](double* values) {
    for (int i = 0; i < tableau_.stages; ++i) save_state(system_, increments_[slot(back)][i], values + i * size);
  };
}

}  // namespace vlaskew
