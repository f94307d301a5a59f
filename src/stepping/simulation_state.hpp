// What stands behind a `Simulation`.
#pragma once

#include "stepping/engine.hpp"
#include "stepping/monitor.hpp"
#include "vlaskew/simulation.hpp"

namespace vlaskew {

struct Simulation::Implementation {
  Implementation(Problem&& wanted, const Execution& execution, const InitialState& start);

  [[nodiscard]] double time_at(std::int64_t step) const;
  /// The next step, ready to run.
  Job begin_step();
  /// Takes in a step that has run; retries it in parts if it failed.
  void end_step(const Job& job);
  /// Throws if a retry has left the state in the middle of a step.
  void require_whole_step() const;
  /// Comes before a new state. A failed run leaves NaNs in scratch and padding, where they would spread again.
  void clear_all_but_budgets();
  /// Makes the present state the reference for exact conservation, adaptation and the stability check.
  void anchor();
  /// Throws on a NaN, or if the explicit integrator has gone unstable.
  void check_health();

  Problem problem;
  Timeline timeline;
  Engine engine;
  Monitor monitor;

  std::int64_t steps = 0;
  double part_taken = 0;  ///< of the next step, by a retry
  std::int64_t newton_iterations = 0;
  std::int64_t krylov_iterations = 0;
  std::int64_t retried_steps = 0;
  bool warned[2] = {};  ///< of too few modes, and of too few points
  std::vector<double> first_norms;
  std::vector<std::string> notices;
  std::vector<double> projection_errors;

 private:
  bool accept(const Job& job);
  int take_in_parts(double time, double step, int parts);
};

}  // namespace vlaskew
