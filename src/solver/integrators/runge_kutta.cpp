#include "solver/integrators/runge_kutta.hpp"

#include <stdexcept>

namespace vlaskew {

RungeKutta::RungeKutta(System& system, const Budgets& budgets)
    : system_(system),
      budgets_(budgets),
      values_{system.layout.allocate("vlaskew::RungeKutta::stage"),
              system.layout.allocate("vlaskew::RungeKutta::stage")} {
  const int order = system.model.integrator().order;
  if (order == 3) {
    stages_ = {{0.5, 2.0 / 9}, {0.75, 3.0 / 9}, {4.0 / 9, 4.0 / 9}};
    fold_ = {0, 4.0 / 9, 4.0 / 9};
  } else if (order == 4) {
    stages_ = {{0.5, 1.0 / 6}, {0.5, 1.0 / 3}, {1, 1.0 / 3}, {1.0 / 6, 1.0 / 6}};
    fold_ = {1.0 / 3, 2.0 / 3, 1.0 / 3};
  } else {
    throw std::logic_error("there is no explicit Runge-Kutta method of that order");
  }
  std::vector<double> times{0};
  for (std::size_t i = 0; i + 1 < stages_.size(); ++i) times.push_back(stages_[i].gain);
  system.forces.plan(times, 1);
}

Outcome RungeKutta::begin(double step) {
  const State& state = system_.state;
  const int last = static_cast<int>(stages_.size()) - 1;
  for (int i = 0; i <= last; ++i) {
    const State& value = i == 0 ? state : values_[(i - 1) % 2];
    const State& next = i == last ? state : values_[i % 2];
    const double gain = stages_[i].gain * step;
    const bool folds = i + 1 == last;
    const Stage stage = budgets_.open_stage(value, i);
    // The rate itself is never stored.
    budgets_.add_slope(value, state, -1 / gain, true);
    system_.rate(stage, {next, gain, &state, folds ? &value : nullptr, folds ? &fold_ : nullptr});
    budgets_.add_slope(value, next, 1 / gain, false);
    budgets_.close_stage(stage, stages_[i].share * step, i == 0, i == last);
  }
  return Outcome::done;
}

}  // namespace vlaskew
