#include "vlaskew/simulation.hpp"

#include <algorithm>
#include <chrono>

#include "bindings.hpp"
#include "output/variables.hpp"
#include "vlaskew/configuration.hpp"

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
  return std::make_unique<Stepper>(Stepper{std::move(held), Simulation(configuration.problem)});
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
  std::vector<std::tuple<std::string, std::string, std::string, bool, bool, Doubles>> result;
  for (const output::RowVariable& variable : output::row_variables()) {
    Doubles doubles;
    variable.append(row, doubles.values);
    result.emplace_back(variable.name, variable.long_name, variable.units, variable.per_species, variable.per_point,
                        std::move(doubles));
  }
  return result;
}

template <auto method, class... Arguments>
auto in_turn(Stepper& self, const Arguments&... arguments) {
  const Turn turn;
  return (self.simulation.*method)(arguments...);
}

void bind_snapshot(py::module_& module) {
  py::class_<Expansion>(module, "Expansion")
      .def(py::init([](const std::string& name, int modes, double shift, double scale, const py::buffer& values) {
        return Expansion{name, modes, shift, scale, to_vector(values)};
      }))
      .def_readonly("name", &Expansion::name)
      .def_readonly("modes", &Expansion::modes)
      .def_readonly("shift", &Expansion::shift)
      .def_readonly("scale", &Expansion::scale)
      .def("coefficients", [](const Expansion& self) { return Doubles{self.coefficients}; });

  py::class_<Snapshot>(module, "Snapshot")
      .def(py::init([](bool square_root, double length, int points, const std::vector<Expansion>& species) {
        return Snapshot{0, square_root ? Formulation::sqrt : Formulation::sw, length, points, species};
      }))
      .def_property_readonly("square_root",
                             [](const Snapshot& self) { return self.formulation == Formulation::sqrt; })
      .def_readonly("length", &Snapshot::length)
      .def_readonly("points", &Snapshot::points)
      .def_readonly("species", &Snapshot::species)
      .def("distribution", [](const Snapshot& self, const py::buffer& buffer) {
        const std::vector<double> velocities = to_vector(buffer);
        const py::gil_scoped_release released;
        return Doubles{distribution(self, velocities)};
      });
}

}  // namespace

void bind_simulation(py::module_& module) {
  bind_snapshot(module);
  py::class_<Stepper>(module, "Simulation")
      .def(py::init(&start))
      .def("advance", &advance)
      .def("diagnostics", &diagnostics)
      .def("time", &in_turn<&Simulation::time>)
      .def("steps_taken", &in_turn<&Simulation::steps_taken>)
      .def("total_steps", [](const Stepper& self) { return timeline(self.simulation.problem()).steps(); })
      .def("finished", &in_turn<&Simulation::finished>)
      .def("snapshot", &in_turn<&Simulation::snapshot>)
      .def("set_state", &in_turn<&Simulation::set_state, Snapshot>)
      .def("take_notices", &in_turn<&Simulation::take_notices>);
}

}  // namespace vlaskew::python
