#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numeric>

#include "problem/stability.hpp"
#include "stepping/simulation_state.hpp"
#include "vlaskew/axes.hpp"
#include "vlaskew/errors.hpp"

namespace vlaskew {
namespace {

[[noreturn]] void fail_on_nan(double time) {
  throw RunError(
      fmt::format("the solution is NaN or infinite at t = {:.6g}; check the size of the initial "
                  "distribution and of any external field, and try a smaller time.step",
                  time));
}

void require_fitting(const Problem& problem, const Snapshot& state) {
  const auto differs = [](const Species& species, const Expansion& series, std::size_t points) {
    return series.modes != species.modes || series.coefficients.size() != species.modes * points;
  };
  if (state.formulation != problem.formulation || state.points != problem.space.points ||
      state.species.size() != problem.species.size()) {
    throw InputError("the state's formulation, points or number of species differ from the problem's");
  }
  for (std::size_t s = 0; s < state.species.size(); ++s) {
    const Expansion& series = state.species[s];
    const std::string key = "species." + problem.species[s].name;
    if (differs(problem.species[s], series, state.points)) {
      throw InputError(
          key, fmt::format("the state must have {} x {} coefficients", problem.species[s].modes, state.points));
    }
    const auto finite = [](double value) { return std::isfinite(value); };
    if (!(series.scale > 0) || !finite(series.scale) || !finite(series.shift) ||
        !std::all_of(series.coefficients.begin(), series.coefficients.end(), finite)) {
      throw InputError(key, "the state's coefficients and shift must be finite, and its scale positive");
    }
  }
}

}  // namespace

Simulation::Implementation::Implementation(Problem&& wanted, const Execution& execution, const InitialState& start)
    : problem(std::move(wanted)),
      timeline(vlaskew::timeline(problem)),
      engine(problem, execution, std::abs(problem.time.step) * streaming_frequency(problem, start.snapshot)),
      monitor(engine, problem),
      notices(start.warnings),
      projection_errors(start.projection_error) {
  engine.upload(start.snapshot);
  anchor();
}

double Simulation::Implementation::time_at(std::int64_t step) const {
  const double size = problem.time.step;
  if (timeline.last_step != 0 && step > timeline.whole_steps) {
    return problem.time.end + static_cast<double>(step - timeline.steps()) * size;
  }
  // 3 / 10 is the 0.3 that a user would look for; 3 * 0.1 is not.
  const double per_unit = std::round(1 / size);
  const auto count = static_cast<double>(step);
  return timeline.start + (per_unit != 0 && 1 / per_unit == size ? count / per_unit : count * size);
}

void Simulation::Implementation::clear_all_but_budgets() {
  const Plasma& plasma = engine.plan.plasma;
  const Memory& memory = engine.memory;
  Budgets budgets = memory.download<Budgets>(plasma.budgets, 1).front();
  auto particles = memory.download<SpeciesBudget>(plasma.species_budgets, plasma.layout.species);
  for (Budget* own : {&budgets.momentum, &budgets.energy}) {
    if (!std::isfinite(own->predicted_drift + own->external + own->correction)) *own = {};
  }
  for (SpeciesBudget& own : particles) {
    if (!std::isfinite(own.predicted_drift + own.correction)) own = {};
  }
  memory.clear_variables();
  memory.upload(plasma.budgets, &budgets, 1);
  memory.upload(plasma.species_budgets, particles.data(), plasma.layout.species);
  part_taken = 0;
}

void Simulation::Implementation::anchor() {
  const Diagnostics now = monitor.measure();
  const Plasma& plasma = engine.plan.plasma;
  Memory& memory = engine.memory;
  Budgets budgets = memory.download<Budgets>(plasma.budgets, 1).front();
  budgets.momentum.target = now.momentum - now.external_impulse;
  budgets.energy.target = now.total_energy - now.external_work;
  memory.upload(plasma.budgets, &budgets, 1);
  for (std::size_t s = 0; s < now.species.size(); ++s) {
    const SpeciesDiagnostics& own = now.species[s];
    const SpeciesBudget budget{own.predicted_particles_drift, own.particles_correction, own.particles};
    memory.upload(plasma.species_budgets + s, &budget, 1);
    if (!problem.species[s].adapt) continue;
    double sums[3] = {};
    for (std::size_t j = 0; j < own.density.size(); ++j) {
      const double relative = own.mean_velocity[j] - own.shift;
      sums[0] += own.density[j];
      sums[1] += own.density[j] * relative;
      sums[2] += own.density[j] * (own.temperature[j] / problem.species[s].mass + relative * relative);
    }
    const double mean = sums[1] / sums[0];
    const BasisTracker tracker{
        problem.species[s].adapt->tolerance, own.shift + mean, std::sqrt(sums[2] / sums[0] - mean * mean), 1, 0, 0};
    memory.upload(engine.plan.species[s].adaptive.tracker, &tracker, 1);
  }
  first_norms = monitor.squared_norms();
}

void Simulation::Implementation::require_whole_step() const {
  if (part_taken == 0) return;
  throw RunError(fmt::format("the step at t = {:.6g} failed partway; restore a checkpoint or set a state first",
                             time_at(steps)));
}

Job Simulation::Implementation::begin_step() {
  require_whole_step();
  const bool shortened = timeline.last_step != 0 && steps == timeline.whole_steps;
  return engine.prepare(time_at(steps), shortened ? timeline.last_step : problem.time.step);
}

bool Simulation::Implementation::accept(const Job& job) {
  engine.predictor = job.predictor;
  newton_iterations += job.report.newton_iterations;
  krylov_iterations += job.report.krylov_iterations;
  // A NaN must not linger in vectors, or their padding, that the next solve may multiply by zero.
  if (!job.report.converged) engine.clear_solver();
  return job.report.converged;
}

/// Takes both halves of a step that is one of `parts`. Returns the finest division that it needed.
int Simulation::Implementation::take_in_parts(double time, double step, int parts) {
  constexpr int most_parts = 64;
  int finest = 2 * parts;
  for (const double start : {time, time + step / 2}) {
    Job job = engine.prepare(start, step / 2);
    engine.run(job);
    if (accept(job)) {
      part_taken += job.step;
      continue;
    }
    if (2 * parts < most_parts) {
      finest = std::max(finest, take_in_parts(start, step / 2, 2 * parts));
      continue;
    }
    if (!std::isfinite(job.report.residual)) fail_on_nan(start);
    throw RunError(fmt::format(
        "the step at t = {:.6g} did not converge, even in {} parts: its residual is {:.1e}, and solver.tolerance "
        "{:.1e}; {}",
        time_at(steps), most_parts, job.report.residual, problem.solver.tolerance,
        job.report.residual < 1e-14 ? "round-off allows no better, so raise the tolerance"
                                    : "take a smaller time.step"));
  }
  return finest;
}

void Simulation::Implementation::end_step(const Job& job) {
  if (!accept(job)) {
    const int parts = take_in_parts(time_at(steps), job.step, 1);
    part_taken = 0;
    // Said at the 1st, 10th, 100th... time.
    std::int64_t count = ++retried_steps;
    while (count % 10 == 0) count /= 10;
    if (count == 1) {
      notices.push_back(
          fmt::format("the step at t = {:.6g} did not converge, and was retried in up to {} parts ({} so "
                      "far); a smaller time.step may be faster",
                      time_at(steps), parts, retried_steps));
    }
  }
  ++steps;
  // An implicit solve notices a NaN by itself. The others are looked at rarely, since looking waits for the device.
  if (engine.plan.family != Family::implicit && steps % steps_between_looks == 0) check_health();
}

void Simulation::Implementation::check_health() {
  const std::vector<double>& norms = monitor.squared_norms();
  for (std::size_t s = 0; s < norms.size(); ++s) {
    // Within its limit rk3 only loses norm. Adaptation rescales it, but not by this much.
    const double most = first_norms[s] * (problem.species[s].adapt ? 1e4 : 2);
    if (engine.plan.family == Family::runge_kutta && !(norms[s] <= most)) {
      throw RunError(
          fmt::format("rk3 has gone unstable by t = {:.6g}: the field has put time.step beyond its stability "
                      "limit; take a smaller step, or time.integrator = \"midpoint\"",
                      time_at(steps)));
    }
    if (!std::isfinite(norms[s])) fail_on_nan(time_at(steps));
  }
}

Simulation::Simulation(Problem problem, const Execution& execution)
    : Simulation(std::move(problem), execution, {}) {}

Simulation::Simulation(Problem problem, const Execution& execution, const SetupProgress& progress) {
  validate(problem);
  if (!is_classic(problem) || problem.time.integrator == Integrator::rk4 || problem.space.order == spectral_order) {
    throw InputError("the engine solves 1D1V Poisson problems only, without rk4 or the spectral derivative");
  }
  require_memory(problem);
  const InitialState start = initial_state(problem, progress);
  require_fitting(problem, start.snapshot);
  require_stable_step(problem, start.snapshot);
  implementation_ = std::make_unique<Implementation>(std::move(problem), execution, start);
}

Simulation::~Simulation() = default;
Simulation::Simulation(Simulation&&) noexcept = default;
Simulation& Simulation::operator=(Simulation&&) noexcept = default;

void Simulation::advance(std::int64_t steps) {
  if (steps < 0) throw InputError("the number of steps cannot be negative; a negative time.step runs backward");
  for (std::int64_t i = 0; i < steps; ++i) {
    Job job = implementation_->begin_step();
    implementation_->engine.run(job);
    implementation_->end_step(job);
  }
}

const Problem& Simulation::problem() const { return implementation_->problem; }
std::int64_t Simulation::steps_taken() const { return implementation_->steps; }
double Simulation::time() const {
  return implementation_->time_at(implementation_->steps) + implementation_->part_taken;
}
bool Simulation::finished() const { return implementation_->steps >= implementation_->timeline.steps(); }

void Simulation::wait() const {
  if (implementation_->engine.execution.shape != Shape::vector) fence(implementation_->engine.memory.space());
}

Diagnostics Simulation::diagnostics() {
  Implementation& self = *implementation_;
  Diagnostics result = self.monitor.measure();
  result.time = time();
  result.newton_iterations = self.newton_iterations;
  result.krylov_iterations = self.krylov_iterations;
  if (self.engine.plan.family == Family::runge_kutta) self.check_health();
  if (!std::isfinite(result.total_energy)) fail_on_nan(result.time);
  for (std::string& warning : resolution_warnings(self.problem, result, self.warned)) {
    self.notices.push_back(std::move(warning));
  }
  return result;
}

Diagnostics Simulation::totals() { return diagnostics(); }
const std::vector<double>& Simulation::projection_errors() const { return implementation_->projection_errors; }
void measure_together(const std::vector<Simulation*>& /*members*/, bool /*maps*/) {}

Snapshot Simulation::snapshot() const {
  Snapshot state{time(), problem().formulation, problem().space.length, problem().space.points, {}};
  implementation_->engine.download(state);
  return state;
}

void Simulation::set_state(const Snapshot& state) {
  require_fitting(problem(), state);
  implementation_->clear_all_but_budgets();
  implementation_->engine.upload(state);
  implementation_->anchor();
}

std::vector<std::string> Simulation::take_notices() { return std::exchange(implementation_->notices, {}); }

}  // namespace vlaskew
