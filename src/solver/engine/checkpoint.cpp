// A simulation as named arrays. The run declares its counts here, and the engine's components declare the rest.
#include <fmt/format.h>

#include <cmath>

#include "solver/engine/simulation_state.hpp"
#include "vlaskew/errors.hpp"

namespace vlaskew {

SavedArrays Simulation::Implementation::saved_arrays() {
  SavedArrays arrays;
  const std::array counters = {&steps, &newton_iterations, &krylov_iterations, &retried_steps};
  constexpr std::size_t counts = 6;  // the last two are no longer used
  const auto save_counts = [counters](double* values) {
    for (const std::int64_t* counter : counters) *values++ = static_cast<double>(*counter);
  };
  const auto restore_counts = [counters](const double* values) {
    for (std::int64_t* counter : counters) *counter = static_cast<std::int64_t>(*values++);
  };
  const auto check_counts = [](const double* values) {
    for (std::size_t i = 0; i < counts; ++i) saved_count(values[i], 0x1p53);
  };
  arrays.add({"counts", counts, save_counts, restore_counts, check_counts});
  arrays.add({"time", 1, [this](double* value) { *value = time_at(steps); }, {}}).optional = true;

  const std::size_t species_count = model.species.size();
  const auto save_norms = [this, species_count](double* values) {
    for (std::size_t s = 0; s < species_count; ++s)
      values[SavedSpecies::entries * s + SavedSpecies::first_norm] = first_norms[s];
  };
  const auto restore_norms = [this, species_count](const double* values) {
    for (std::size_t s = 0; s < species_count; ++s)
      first_norms[s] = values[SavedSpecies::entries * s + SavedSpecies::first_norm];
  };
  arrays.add({SavedSpecies::name, SavedSpecies::entries * species_count, save_norms, restore_norms});

  // The format has this array whatever the integrator. An implicit one puts its own values there.
  const auto save_predictor = [](double* values) { values[0] = 5, values[2] = 4; };
  arrays.add({"predictor", 5, save_predictor, {}}).optional = true;

  engine.declare(arrays);
  monitor.declare(arrays);
  return arrays;
}

Checkpoint Simulation::checkpoint() const {
  Implementation& self = *implementation_;
  self.require_whole_step();
  if (self.monitor.fetch()) {
    self.engine.device.wait();
    self.monitor.judge(self.warnings);
  }
  return self.saved_arrays().save();
}

std::set<std::string> Simulation::split_arrays() const { return implementation_->saved_arrays().split_names(); }

void Simulation::restore(const Checkpoint& checkpoint) {
  Implementation& self = *implementation_;
  const SavedArrays arrays = self.saved_arrays();

  // Everything is checked before anything changes.
  arrays.check(checkpoint);
  const double expected = self.time_at(static_cast<std::int64_t>(checkpoint.at("counts").front()));
  const double reached = checkpoint.count("time") != 0 ? checkpoint.at("time").front() : expected;
  if (!(std::abs(reached - expected) <= 1e-6 * std::abs(self.model.time.step))) {
    throw InputError(
        fmt::format("the checkpoint is at t = {:.9g}, but as many steps of this problem lead to {:.9g}; "
                    "take it before a shortened last step, and keep time.step",
                    reached, expected));
  }

  self.forget_state();
  self.warnings.clear();
  arrays.restore(checkpoint);
  self.engine.system.field->sample(self.time_at(self.steps), 0);
  self.monitor.resume(self.steps, expected);
}

}  // namespace vlaskew
