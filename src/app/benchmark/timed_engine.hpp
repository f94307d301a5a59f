// An engine that has taken its first step, with what can be timed on it.
#pragma once

#include "app/benchmark/timing.hpp"
#include "solver/engine/engine.hpp"
#include "vlaskew/errors.hpp"

namespace vlaskew::timing {

struct TimedEngine {
  Model model;
  Engine engine;

  TimedEngine(Model wanted, const Snapshot& start, const Execution& execution = {})
      : model(std::move(wanted)), engine(model, execution, 0) {
    engine.upload(start);
    engine.diagnostics.request(false);
    engine.device.wait();
    const Diagnostics now = engine.diagnostics.collect();
    engine.each_component([&](Component& own) { own.anchor(now); });
    // A damped start is no ordinary step.
    while (!engine.integrator->takes(model.time.step) && engine.take_step(0, model.time.step / 2) == Outcome::done)
      continue;
    take_step();
  }

  void take_step() {
    if (engine.take_step(0, model.time.step) != Outcome::done)
      throw RunError(Notice{Notice::Kind::no_convergence, {}, "a step that was being timed did not converge"});
  }
  TimedWork step() {
    return repeated([this] { take_step(); });
  }
  TimedWork rate() {
    System& system = engine.system;
    return repeated([this, &system] {
      system.rate(system.forces.found(system.state, 0), {engine.integrator->scratch(), 1});
    });
  }
};

}  // namespace vlaskew::timing
