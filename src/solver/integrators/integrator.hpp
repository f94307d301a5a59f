// A method that takes the state through one step.
#pragma once

#include <memory>

#include "model/integrators.hpp"
#include "solver/equations/budgets.hpp"
#include "solver/equations/component.hpp"

namespace vlaskew {

/// A step that needs a result from the device returns `waiting`. Its caller waits, perhaps for many steps at once.
/// One that is `too_long` has not been tried.
enum class Outcome { waiting, done, failed, too_long };

/// A step that cannot be taken whole is halved, until it has this many parts.
constexpr int most_parts_of_step = 64;

struct SolveReport {
  int newton_iterations = 0;
  int krylov_iterations = 0;
  double first_residual = 0;
  double residual = 0;
};

class TimeIntegrator : public Component {
 public:
  /// Whether it would try a step of this length now.
  [[nodiscard]] virtual bool takes(double /*step*/) const { return true; }
  virtual Outcome begin(double step) = 0;
  /// Follows `waiting`, once the device has been waited for. A step that fails leaves the state as it was.
  virtual Outcome proceed() { return Outcome::done; }
  /// Rebuilds what depends on the shifts and scales. It only launches kernels, and so may be gated.
  virtual void follow_basis(double /*step*/) {}
  void prepare(double step) override { follow_basis(step); }

  /// A state that nothing needs between steps. Its padding may hold any finite numbers, unless it was written.
  [[nodiscard]] virtual const State& scratch() const = 0;
  [[nodiscard]] virtual SolveReport last_solve() const { return {}; }
  /// Whether the hypercollisions along a velocity axis are a part of its equations.
  [[nodiscard]] virtual bool damps_along(int /*axis*/) const { return false; }
};

/// `stiffness` is the step times the fastest frequency of streaming.
std::unique_ptr<TimeIntegrator> make_integrator(System& system, const Budgets& budgets, double stiffness,
                                                const SetupProgress& progress);

}  // namespace vlaskew
