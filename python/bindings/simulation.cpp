#include "vlaskew/simulation.hpp"

#include <algorithm>
#include <chrono>

#include "bindings.hpp"
#include "vlaskew/configuration.hpp"
#include "vlaskew/units.hpp"
#include "vlaskew/variables.hpp"

namespace vlaskew::python {
namespace {

struct Stepper {
  // First, so that it outlives the simulation.
  std::shared_ptr<Runtime> runtime;
  Simulation simulation;
};

std::unique_ptr<Stepper> start(const Configuration& configuration) {
  std::shared_ptr<Runtime> held = runtime();
  const Turn turn;
  const SetupProgress heed_signals = [](const std::string&, double) { check_signals(); };
  return std::make_unique<Stepper>(Stepper{std::move(held), Simulation(configuration.problem, {}, heed_signals)});
}

// In batches: short enough for Ctrl-C to be prompt, and long enough for the look at it to cost nothing.
void advance(Stepper& self, std::int64_t steps) {
  using Clock = std::chrono::steady_clock;
  const Turn turn;
  for (std::int64_t batch = 1; steps > 0;) {
    const auto before = Clock::now();
    self.simulation.advance(std::min(batch, steps));
    steps -= batch;
    if (steps <= 0) return;
    self.simulation.wait();
    if (Clock::now() - before < std::chrono::milliseconds(20)) {
      batch *= 2;
    } else {
      check_signals();
    }
  }
}

// From the table that also lays out the file, so that both have the same names.
auto diagnostics(Stepper& self) {
  const Turn turn;
  const Diagnostics row = self.simulation.diagnostics();
  std::vector<std::tuple<std::string, std::string, std::string, std::vector<std::string>, Doubles>> result;
  for (const Variable& variable : variables_of(self.simulation.problem())) {
    Doubles doubles;
    variable.append(row, doubles.values);
    result.emplace_back(variable.name, variable.long_name, variable.units, variable.axes, std::move(doubles));
  }
  return result;
}

auto coordinates(const Stepper& self) {
  std::vector<std::tuple<std::string, std::string, std::string, bool, Doubles, std::vector<std::string>>> result;
  for (const Coordinate& axis : coordinates_of(self.simulation.problem())) {
    result.emplace_back(axis.name, axis.long_name, axis.units, axis.is_integer, Doubles{axis.values}, axis.labels);
  }
  return result;
}

std::optional<std::pair<double, std::string>> in_si(const Stepper& self, const std::string& normalised) {
  const std::optional<Units>& units = self.simulation.problem().units;
  if (!units) return std::nullopt;
  const SiUnit unit = si_unit(*units, normalised);
  return std::pair(unit.factor, unit.name);
}

template <auto method, class... Arguments>
auto in_turn(Stepper& self, const Arguments&... arguments) {
  const Turn turn;
  return (self.simulation.*method)(arguments...);
}

std::map<std::string, Doubles> checkpoint(Stepper& self) {
  std::map<std::string, Doubles> arrays;
  for (auto& [name, values] : in_turn<&Simulation::checkpoint>(self)) arrays[name].values = std::move(values);
  return arrays;
}

void restore(Stepper& self, const std::map<std::string, py::buffer>& arrays) {
  Checkpoint saved;
  for (const auto& [name, buffer] : arrays) saved[name] = to_vector(buffer);
  in_turn<&Simulation::restore>(self, saved);
}

void set_coefficients(Stepper& self, std::size_t species, const py::buffer& buffer) {
  std::vector<double> values = to_vector(buffer);
  const Turn turn;
  Snapshot state = self.simulation.snapshot();
  state.species.at(species).coefficients = std::move(values);
  self.simulation.set_state(state);
}

}  // namespace

void bind_simulation(py::module_& module) {
  py::class_<Stepper>(module, "Simulation")
      .def(py::init(&start))
      .def("advance", &advance)
      .def("diagnostics", &diagnostics)
      .def("coordinates", &coordinates)
      .def("si_unit", &in_si)
      .def("time", &in_turn<&Simulation::time>)
      .def("steps_taken", &in_turn<&Simulation::steps_taken>)
      .def("start_time", [](const Stepper& self) { return timeline(self.simulation.problem()).start; })
      .def("total_steps", [](const Stepper& self) { return timeline(self.simulation.problem()).steps(); })
      .def("finished", &in_turn<&Simulation::finished>)
      .def("snapshot", &in_turn<&Simulation::snapshot>)
      .def("set_coefficients", &set_coefficients)
      .def("checkpoint", &checkpoint)
      .def("restore", &restore)
      .def("take_notices", [](Stepper& self) { return reworded(in_turn<&Simulation::take_notices>(self)); });
}

}  // namespace vlaskew::python
