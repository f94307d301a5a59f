#include "vlaskew/theory.hpp"

#include <pybind11/complex.h>

#include "app/recording/fitting.hpp"
#include "bindings.hpp"
#include "model/named_wave.hpp"
#include "vlaskew/configuration.hpp"

namespace vlaskew::python {
namespace {

auto as_tuple(const Wave& wave) { return std::tuple(wave.wavenumber, wave.frequency, wave.growth_rate); }

}  // namespace

void bind_theory(py::module_& module) {
  const py::call_guard<py::gil_scoped_release> released;
  py::class_<PerturbedWave>(module, "PerturbedWave")
      .def(py::init([](const Configuration& configuration) {
        const py::gil_scoped_release unlocked;
        return perturbed_wave(configuration.problem);
      }))
      .def_readonly("mode", &PerturbedWave::mode)
      .def_readonly("wave_vector", &PerturbedWave::wave_vector)
      .def_readonly("variable", &PerturbedWave::variable)
      .def_readonly("index", &PerturbedWave::index);

  module.def("name_wave", [](Configuration& self, const std::optional<std::string>& variable,
                             const std::optional<std::array<int, 3>>& mode) {
    if (variable) self.problem.wave.variable = *variable;
    if (mode) self.problem.wave.mode = mode;
    validate_wave(model_of(self.problem));
  });
  module.def(
      "least_damped_wave", [](const Configuration& self) { return as_tuple(least_damped_wave(self.problem)); },
      released);
  module.def(
      "wave_near",
      [](const Configuration& self, double frequency) { return as_tuple(wave_near(self.problem, frequency)); },
      released);
  module.def(
      "measured_wave",
      [](const Configuration& self, double frequency, double growth_rate) {
        return as_tuple(measured_wave(self.problem, {growth_rate, frequency}));
      },
      released);
  module.def(
      "why_no_fit",
      [](const Configuration& configuration) {
        const std::optional<Notice> cause = why_no_fit(model_of(configuration.problem), configuration.output);
        return cause ? std::optional(cause->text) : std::nullopt;
      },
      released);
  module.def(
      "fit",
      [](const Configuration& self, const std::vector<double>& time,
         const std::vector<std::complex<double>>& amplitude) {
        const std::optional<LinearPhase> phase = fit_free_wave(model_of(self.problem), {time, amplitude});
        return phase ? std::optional(std::pair(phase->fit.frequency, phase->fit.growth_rate)) : std::nullopt;
      },
      released);
}

}  // namespace vlaskew::python
