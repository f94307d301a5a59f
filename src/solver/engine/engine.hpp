// The equations, their integrator and what follows it, on one device. It takes single steps, and knows nothing of
// the run that they belong to.
#pragma once

#include "kernels/algebra/vectors.hpp"
#include "solver/diagnostics/diagnostics.hpp"
#include "solver/step_operators/step_operator.hpp"

namespace vlaskew {

/// Replaces `automatic` and the zeros by what suits the problem and the hardware.
Execution resolve(const Execution& wanted, const Problem& problem);

class Engine {
 public:
  /// `stiffness` is the step times the fastest frequency of streaming. The problem must outlive the engine. A `dry`
  /// one serves only to count memory.
  Engine(const Problem& problem, const Execution& wanted, double stiffness, const SetupProgress& progress = {},
         bool dry = false);

  Device device;
  System system;
  Budgets budgets;
  const std::unique_ptr<TimeIntegrator> integrator;
  const std::vector<std::unique_ptr<StepOperator>> operators;
  DiagnosticsCollector diagnostics;
  InnerProducts norms;

  /// Queues a step, as far as it can go without a wait. While it is `waiting`, wait for the device and `proceed`.
  Outcome begin(double time, double step);
  Outcome proceed();
  /// All of that, for one engine alone.
  Outcome take_step(double time, double step);

  /// Calls `work(component)` for the integrator and each operator.
  template <class Work>
  void each_component(const Work& work) const {
    work(static_cast<Component&>(*integrator));
    for (const auto& own : operators) work(static_cast<Component&>(*own));
  }

  /// Calls `look()` while the state is that at the end of the step in full. Otherwise only its density, momentum
  /// and energy at each point need be.
  template <class Look>
  void settled(const Look& look) {
    {
      [[maybe_unused]] const FlushSubnormals flush;
      for (const auto& own : operators) {
        if (own->settle()) diagnostics.outdate();
      }
    }
    look();
    for (const auto& own : operators) own->unsettle();
  }

  /// By species and axis. The next step rebuilds what depends on them.
  void set_bases(const std::vector<std::vector<Basis>>& bases);
  [[nodiscard]] std::vector<std::vector<Basis>> bases();
  /// Maxwell's fields are made to obey Gauss's laws.
  void upload(const Snapshot& state);
  /// Fills in the species and the fields.
  void download(Snapshot& state);

 private:
  Outcome follow(Outcome outcome);

  double step_ = 0;  ///< that the components are prepared for
};

}  // namespace vlaskew
