// An engine that has taken its first step, with what can be timed on it.
#pragma once

#include "app/benchmark/timing.hpp"
#include "solver/engine/engine.hpp"
#include "vlaskew/errors.hpp"

namespace vlaskew::timing {

struct TimedEngine {
  Problem problem;
  Model model = model_of(problem);
  Engine engine;

  TimedEngine(Problem wanted, const Snapshot& start, const Execution& execution = {})
      : problem(std::move(wanted)), engine(model, execution, 0) {
    engine.upload(start);
    engine.diagnostics.request(false);
    engine.device.wait();
    const Diagnostics now = engine.diagnostics.collect();
    engine.each_component([&](Component& own) { own.anchor(now); });
    take_step();
  }

  void take_step() {
    if (engine.take_step(0, problem.time.step) != Outcome::done)
      throw RunError("a step that was being timed did not converge");
  }
  Contender step() {
    return repeated([this] { take_step(); });
  }
  Contender rate() {
    System& system = engine.system;
    return repeated([this, &system] {
      system.rate(system.forces.found(system.state, 0), {engine.integrator->scratch(), 1});
    });
  }
};

}  // namespace vlaskew::timing
