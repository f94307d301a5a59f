// What stands behind a `Simulation`.
#pragma once

#include "solver/diagnostics/resolution_monitor.hpp"
#include "solver/engine/engine.hpp"
#include "support/stopwatch.hpp"
#include "vlaskew/simulation.hpp"

namespace vlaskew {

struct Simulation::Implementation {
  Implementation(Problem&& wanted, const Execution& execution, const InitialState& start,
                 const SetupProgress& progress);

  [[nodiscard]] double time_at(std::int64_t step) const;
  [[nodiscard]] double next_step() const;
  /// Comes before each step. Throws if a retry has left the state in the middle of one.
  void open_step();
  void require_whole_step() const;
  /// Takes the engine's step. If that lasts over a second, it calls `heed`, which may throw to abandon it.
  Outcome take_step(double time, double step);
  /// Takes in a step that has been queued whole, and retries it in parts if it failed. Returns whether it has asked
  /// for results, which `check_health` is to check after a wait.
  bool close_step(Outcome outcome);
  /// Throws on a NaN, if the explicit integrator has gone unstable, or if the energy has run away.
  void check_health();

  /// Queues a measurement, unless one that serves has been.
  void request_measurement(bool maps);
  Diagnostics measure(bool maps);

  [[nodiscard]] SavedArrays saved_arrays();
  /// Comes before a state is set or restored.
  void forget_state();
  /// Makes the present state the reference for the operators and the stability check.
  void anchor();

  Problem problem;
  Model model;  ///< the same, as the solver sees it
  Timeline timeline;
  Engine engine;
  ResolutionMonitor monitor{engine.system, engine.diagnostics};

  std::int64_t steps = 0;
  double part_taken = 0;  ///< of the next step, by a retry
  std::int64_t newton_iterations = 0;
  std::int64_t krylov_iterations = 0;
  std::int64_t retried_steps = 0;
  std::function<void()> heed;
  std::vector<double> first_norms;
  Notices warnings;
  std::vector<double> projection_errors;
  /// Whether the results of `engine.diagnostics` are of the present state, or will be after a wait.
  enum class Measurement { stale, requested, arrived } measurement = Measurement::stale;

 private:
  bool accept(Outcome outcome);
  int take_in_parts(double time, double step, int parts);
  void request_norms();

  int waits_ = 0;  ///< in this step
  Stopwatch since_first_wait_;
  bool is_abandoned_ = false;
  std::vector<double> norms_;
  bool has_norms_ = false;  ///< that have not been checked
};

}  // namespace vlaskew
