// One step of a simulation after another, and what happens when one fails.
#include <fmt/format.h>

#include <cmath>

#include "model/walls.hpp"
#include "ranks/collective.hpp"
#include "solver/engine/simulation_state.hpp"
#include "vlaskew/errors.hpp"
#include "vlaskew/limits.hpp"

namespace vlaskew {
namespace {

/// An explicit step reads nothing back, so the host runs ahead of the device by up to this many.
constexpr int steps_between_checks = 64;

[[noreturn]] void fail_on_nan(double time, const std::string& cause) {
  throw RunError(
      Notice{Notice::Kind::not_finite,
             {},
             fmt::format("the solution is NaN or infinite at t = {:.6g}; {}", time,
                         !cause.empty() ? "before that, " + cause
                                        : "check the size of the initial distribution and of any external "
                                          "field, and try a smaller time.step")});
}

}  // namespace

double Simulation::Implementation::time_at(std::int64_t step) const {
  const double size = model.time.step;
  if (timeline.last_step != 0 && step > timeline.whole_steps) {
    return model.time.end + static_cast<double>(step - timeline.steps()) * size;
  }
  // 3 / 10 is the 0.3 that a user would look for; 3 * 0.1 is not.
  const double per_unit = std::round(1 / size);
  const auto count = static_cast<double>(step);
  return timeline.start + (per_unit != 0 && 1 / per_unit == size ? count / per_unit : count * size);
}

double Simulation::Implementation::next_step() const {
  return timeline.last_step != 0 && steps == timeline.whole_steps ? timeline.last_step : model.time.step;
}

void Simulation::Implementation::require_whole_step() const {
  if (part_taken == 0 && !is_abandoned_) return;
  throw RunError(fmt::format("the step at t = {:.6g} failed partway; restore a checkpoint or set a state first",
                             time_at(steps)));
}

void Simulation::Implementation::open_step() {
  require_whole_step();
  measurement = Measurement::stale;
  waits_ = 0;
}

Outcome Simulation::Implementation::take_step(double time, double step) {
  return engine.take_step(time, step, [this] {
    // A usual step ends before the ranks need to compare their clocks.
    constexpr int usual_waits = 4;
    if (++waits_ == 1) since_first_wait_.restart();
    if (!heed || waits_ <= usual_waits || !any_of_ranks(engine.device.ranks(), since_first_wait_.seconds() > 1))
      return;
    is_abandoned_ = true;
    heed();
    is_abandoned_ = false;
  });
}

bool Simulation::Implementation::accept(Outcome outcome) {
  if (outcome == Outcome::too_long) return false;
  const SolveReport report = engine.integrator->last_solve();
  newton_iterations += report.newton_iterations;
  krylov_iterations += report.krylov_iterations;
  if (outcome == Outcome::done) monitor.add_residual(report.residual);
  return outcome == Outcome::done;
}

/// Takes both halves of a step that is one of `parts`. Returns the finest division that it needed.
int Simulation::Implementation::take_in_parts(double time, double step, int parts) {
  int finest = 2 * parts;
  for (const double start : {time, time + step / 2}) {
    if (accept(take_step(start, step / 2))) {
      part_taken += step / 2;
      continue;
    }
    if (2 * parts < most_parts_of_step) {
      finest = std::max(finest, take_in_parts(start, step / 2, 2 * parts));
      continue;
    }
    const double residual = engine.integrator->last_solve().residual;
    if (!std::isfinite(residual)) fail_on_nan(start, monitor.likely_cause());
    const bool is_round_off = residual < 1e-14;
    throw RunError(Notice{Notice::Kind::no_convergence, is_round_off ? "solver.tolerance" : "time.step",
                          fmt::format("the step at t = {:.6g} did not converge, even in {} parts: its residual is "
                                      "{:.1e}, and solver.tolerance "
                                      "{:.1e}; {}",
                                      time_at(steps), most_parts_of_step, residual, model.solver.tolerance,
                                      is_round_off ? "round-off allows no better, so raise the tolerance"
                                                   : "take a smaller time.step")});
  }
  return finest;
}

bool Simulation::Implementation::close_step(Outcome outcome) {
  if (!accept(outcome)) {
    const int parts = take_in_parts(time_at(steps), next_step(), 1);
    part_taken = 0;
    // Said at the 1st, 10th, 100th... time.
    std::int64_t count = outcome == Outcome::failed ? ++retried_steps : 0;
    while (count > 0 && count % 10 == 0) count /= 10;
    if (count == 1) {
      warnings.push_back(
          {Notice::Kind::no_convergence, "time.step",
           fmt::format("the step at t = {:.6g} did not converge, and was retried in up to {} parts ({} so "
                       "far); a smaller time.step may be faster",
                       time_at(steps), parts, retried_steps),
           fmt::format("{}", model.time.step / parts)});
    }
  }
  ++steps;
  // An implicit solve notices a NaN by itself. The others are checked rarely, since a check waits for the device.
  const bool is_due = steps % steps_between_checks == 0, is_last = steps == timeline.steps();
  if (is_due && !model.integrator().is_implicit()) request_norms();
  monitor.follow(steps, time_at(steps), is_last);
  const bool fetches = (is_due || is_last || engine.device.direct()) && monitor.fetch();
  return fetches || has_norms_;
}

void Simulation::Implementation::request_norms() {
  norms_.resize(engine.system.state.parts.size());
  engine.norms.weigh(engine.system.state.all);
  engine.device.fetch(norms_.data(), engine.norms.norms());
  has_norms_ = true;
}

void Simulation::Implementation::check_health() {
  const bool has_norms = std::exchange(has_norms_, false);
  monitor.judge(warnings);
  for (std::size_t s = 0; has_norms && s < model.species.size(); ++s) {
    // Within its limit an explicit method only loses norm. Adaptation and relaxation change it, but not by this
    // much.
    // What is fed has no such bound.
    const Model::Species& species = model.species[s];
    const double most = is_fed(model, species)
                            ? first_norms[s] + std::pow(limits::magnitude, 2)
                            : first_norms[s] * (species.adapt || model.relaxes(species) ? 1e4 : 2);
    if (!model.integrator().keeps_norm() && !(norms_[s] <= most)) {
      throw RunError(
          Notice{Notice::Kind::unstable_step, "time.step",
                 fmt::format("{} has gone unstable by t = {:.6g}: the field has put time.step beyond its stability "
                             "limit; take a smaller step, or time.integrator = \"midpoint\"",
                             model.integrator().name, time_at(steps))});
    }
    if (!std::isfinite(norms_[s])) fail_on_nan(time_at(steps), monitor.likely_cause());
  }
  monitor.require_bounded();
}

void Simulation::Implementation::request_measurement(bool maps) {
  if (measurement != Measurement::stale && (!maps || engine.diagnostics.has_maps())) return;
  engine.settled([&] { engine.diagnostics.request(maps); });
  engine.each_component([](Component& own) { own.fetch_report(); });
  if (!model.integrator().keeps_norm()) request_norms();
  monitor.fetch();
  measurement = Measurement::requested;
}

Diagnostics Simulation::Implementation::measure(bool maps) {
  request_measurement(maps);
  if (measurement == Measurement::requested) engine.device.wait();
  measurement = Measurement::stale;
  Diagnostics result = engine.diagnostics.collect();
  result.time = time_at(steps) + part_taken;
  result.newton_iterations = newton_iterations;
  result.krylov_iterations = krylov_iterations;
  check_health();
  if (!std::isfinite(result.total_energy)) fail_on_nan(result.time, monitor.likely_cause());
  engine.each_component([&](Component& own) {
    own.complete(result);
    own.report(result.time, warnings);
  });
  return result;
}

FieldMaps Simulation::fields() {
  implementation_->measurement = Implementation::Measurement::stale;
  return implementation_->engine.diagnostics.fields();
}

void Simulation::Implementation::forget_state() {
  engine.forget_state();
  part_taken = 0;
  is_abandoned_ = false;
  has_norms_ = false;
  measurement = Measurement::stale;
}

void Simulation::Implementation::anchor() {
  engine.diagnostics.request(false);
  request_norms();
  engine.device.wait();
  first_norms = norms_;
  has_norms_ = false;
  const Diagnostics now = engine.diagnostics.collect();
  engine.each_component([&](Component& own) { own.anchor(now); });
  monitor.start(steps, time_at(steps));
}

}  // namespace vlaskew
