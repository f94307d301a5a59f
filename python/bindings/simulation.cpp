#include "vlaskew/simulation.hpp"

#include <algorithm>
#include <chrono>

#include "bindings.hpp"
#include "io/labels.hpp"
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
  const KokkosLock lock;
  const SetupProgress on_progress = [](const std::string&, double) { check_signals(); };
  return std::make_unique<Stepper>(Stepper{std::move(held), Simulation(configuration.problem, {}, on_progress)});
}

// Steps in batches that are short enough for Ctrl-C to be prompt, and long enough that checking for it costs
// nothing.
void advance(Stepper& self, std::int64_t steps) {
  using Clock = std::chrono::steady_clock;
  const KokkosLock lock;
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
  const KokkosLock lock;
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

std::string speed_unit(const Stepper& self) {
  return output::labels_of(output::layout_of(model_of(self.simulation.problem()))).speed;
}

std::optional<std::pair<double, std::string>> in_si(const Stepper& self, const std::string& normalised) {
  const std::optional<Units>& units = self.simulation.problem().units;
  if (!units) return std::nullopt;
  const SiUnit unit = si_unit(*units, normalised);
  return std::pair(unit.factor, unit.name);
}

template <auto method, class... Arguments>
auto with_lock(Stepper& self, const Arguments&... arguments) {
  const KokkosLock lock;
  return (self.simulation.*method)(arguments...);
}

std::map<std::string, Doubles> checkpoint(Stepper& self) {
  std::map<std::string, Doubles> arrays;
  for (auto& [name, values] : with_lock<&Simulation::checkpoint>(self)) arrays[name].values = std::move(values);
  return arrays;
}

void restore(Stepper& self, const std::map<std::string, py::buffer>& arrays) {
  Checkpoint saved;
  for (const auto& [name, buffer] : arrays) saved[name] = to_vector(buffer);
  with_lock<&Simulation::restore>(self, saved);
}

void set_coefficients(Stepper& self, std::size_t species, const py::buffer& buffer) {
  std::vector<double> values = to_vector(buffer);
  const KokkosLock lock;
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
      .def("speed_unit", &speed_unit)
      .def("si_unit", &in_si)
      .def("time", &with_lock<&Simulation::time>)
      .def("steps_taken", &with_lock<&Simulation::steps_taken>)
      .def("start_time", [](const Stepper& self) { return timeline(self.simulation.problem()).start; })
      .def("total_steps", [](const Stepper& self) { return timeline(self.simulation.problem()).steps(); })
      .def("finished", &with_lock<&Simulation::finished>)
      .def("snapshot", &with_lock<&Simulation::snapshot>)
      .def("set_coefficients", &set_coefficients)
      .def("checkpoint", &checkpoint)
      .def("restore", &restore)
      .def("take_warnings", [](Stepper& self) { return to_python(with_lock<&Simulation::take_warnings>(self)); });
}

}  // namespace vlaskew::python
