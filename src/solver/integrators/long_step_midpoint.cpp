#include "solver/integrators/long_step_midpoint.hpp"

namespace vlaskew {
namespace {

/// Midpoint keeps a wave that it cannot follow, with a sign that flips in each step. Two half steps of backward
/// Euler remove those that the start excites, and keep the second order.
constexpr Tableau backward_euler{1, {{1}}, {{1}}, {1}};

// In Krylov iterations for a step. Two half steps cost about as much as one whole at the first of these.
constexpr int hard_step = 40, easy_step = 12, hopeless_step = 200;
constexpr int easy_steps_to_recover = 8;

}  // namespace

// A step without an iteration would be an explicit one, and so unstable. A first guess of more than linear order
// would magnify what is left of the fast waves.
LongStepMidpoint::LongStepMidpoint(System& system, const Budgets& budgets, const input::LongSteps& settings)
    : ImplicitRungeKutta(system, budgets, true,
                         {larger(system.model.solver.tolerance, settings.least_tolerance), true, hopeless_step,
                          settings.least_tolerance},
                         2),
      axis_(settings.axis),
      damping_(system, axis_),
      preconditioner_(system, axis_, damping_) {}

bool LongStepMidpoint::takes(double step) const {
  return std::abs(step) * larger(parts_, damped_steps_ > 0 ? 2 : 1) <= std::abs(system().model.time.step);
}

Outcome LongStepMidpoint::begin(double step) {
  set_tableau(damped_steps_ > 0 ? backward_euler : gauss_legendre_tableau(1));
  preconditioner_.prepare(tau());
  return ImplicitRungeKutta::begin(step);
}

Outcome LongStepMidpoint::proceed() {
  const Outcome outcome = ImplicitRungeKutta::proceed();
  if (outcome == Outcome::failed) halve_step();
  if (outcome != Outcome::done) return outcome;
  if (damped_steps_ == 0) {
    follow_iterations(last_solve().krylov_iterations);
    return outcome;
  }
  budgets().add_damped_step(system().forces.found(stages()[0], 0), last_increments()[0]);
  if (--damped_steps_ == 0) set_tableau(gauss_legendre_tableau(1));
  return outcome;
}

void LongStepMidpoint::halve_step() {
  parts_ = smaller(2 * parts_, most_parts_of_step);
  easy_steps_ = 0;
  preconditioner_.outdate();
}

// The iterations climb as the state leaves its mean, and most of all as the magnetic field turns.
void LongStepMidpoint::follow_iterations(int iterations) {
  if (iterations > hard_step) return halve_step();
  easy_steps_ = iterations <= easy_step ? easy_steps_ + 1 : 0;
  if (easy_steps_ < easy_steps_to_recover) return;
  parts_ = larger(parts_ / 2, 1);
  easy_steps_ = 0;
}

void LongStepMidpoint::residual() {
  ImplicitRungeKutta::residual();
  damping_.add(stages()[0], tau(), vector(0)[0]);
}

void LongStepMidpoint::product(int v, int z, int out) {
  ImplicitRungeKutta::product(v, z, out);
  damping_.add(vector(z)[0], -tau(), vector(out)[0]);
}

void LongStepMidpoint::precondition(int v, int z) {
  const auto region = system().device.region("vlaskew::preconditioner");
  preconditioner_.apply(vector(v)[0], vector(z)[0]);
}

void LongStepMidpoint::forget_state() {
  preconditioner_.forget_state();
  set_tableau(gauss_legendre_tableau(1));
  parts_ = 1;
  easy_steps_ = 0;
  damped_steps_ = 2;
}

void LongStepMidpoint::anchor(const Diagnostics& now) {
  ImplicitRungeKutta::anchor(now);
  forget_state();
}

void LongStepMidpoint::declare(SavedArrays& arrays) {
  ImplicitRungeKutta::declare(arrays);
  preconditioner_.declare(arrays);
  const auto save = [this](double* values) {
    for (const int count : {parts_, damped_steps_, easy_steps_}) *values++ = count;
  };
  const auto restore = [this](const double* saved) {
    parts_ = larger(1, static_cast<int>(saved[0]));
    damped_steps_ = static_cast<int>(saved[1]);
    easy_steps_ = static_cast<int>(saved[2]);
  };
  const auto check = [](const double* saved) {
    for (int i = 0; i < 3; ++i) saved_count(saved[i], most_parts_of_step);
  };
  arrays.add({"long_steps", 3, save, restore, check}).optional = true;
}

}  // namespace vlaskew
