// The equations, their integrator and what follows it, on one device. It takes single steps, and knows nothing of
// the run that they belong to.
#pragma once

#include <functional>

#include "kernels/algebra/vectors.hpp"
#include "solver/diagnostics/diagnostics.hpp"
#include "solver/step_operators/step_operator.hpp"

namespace vlaskew {

/// Replaces `automatic` and the zeros by what suits the model and the hardware.
Execution resolve(const Execution& wanted, const Model& model);

class Engine {
 public:
  /// `stiffness` is the step times the fastest frequency of streaming. The model must outlive the engine. A `dry`
  /// one serves only to count memory.
  Engine(const Model& model, const Execution& wanted, double stiffness, const SetupProgress& progress = {},
         bool dry = false);

  Device device;
  System system;
  Accounts accounts;
  Budgets budgets;
  const std::unique_ptr<TimeIntegrator> integrator;
  const StepOperators operators;
  DiagnosticsCollector diagnostics;
  InnerProducts norms;

  /// Queues a step, as far as it can go without a wait. While it is `waiting`, wait for the device and `proceed`.
  Outcome begin(double time, double step);
  Outcome proceed();
  /// All of that, for one engine alone. `after_wait` is called before each `proceed`.
  Outcome take_step(double time, double step, const std::function<void()>& after_wait = {});

  /// Calls `work(component)` for the accounts, the integrator and each operator.
  template <class Work>
  void each_component(const Work& work) {
    work(static_cast<Component&>(accounts));
    work(static_cast<Component&>(*integrator));
    for (const auto& own : operators) work(static_cast<Component&>(*own));
  }

  /// Calls `read()` while the state is exactly that at the end of the step. At other times an operator may have put
  /// off some of its work, and only the density, momentum and energy at each point are right.
  template <class Read>
  void settled(const Read& read) {
    {
      [[maybe_unused]] const FlushSubnormals flush;
      for (const auto& own : operators) {
        if (own->settle()) diagnostics.outdate();
      }
    }
    read();
    for (const auto& own : operators) own->unsettle();
  }

  /// Comes before a state is set or restored. A failed run leaves NaNs in scratch and padding, from where they
  /// would spread again.
  void forget_state();
  /// By species and axis. The next step rebuilds what depends on them.
  void set_bases(const std::vector<std::vector<Basis>>& bases);
  /// Fields in the state are made to obey their constraints.
  void upload(const Snapshot& state);
  /// Fills in the species and the fields.
  void download(Snapshot& state) const;
  /// The arrays of the state, its bases and all components.
  void declare(SavedArrays& arrays);

 private:
  /// Lets the operators act once the integrator is done.
  Outcome follow(Outcome outcome);
  void declare_bases(SavedArrays& arrays, const char* name, std::size_t each, int first_axis, int end_axis);

  double step_ = 0;  ///< that the components are prepared for
  bool has_started_ = false;
};

}  // namespace vlaskew
