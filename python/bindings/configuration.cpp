#include "vlaskew/configuration.hpp"

#include <algorithm>
#include <cmath>

#include "bindings.hpp"
#include "model/model.hpp"
#include "vlaskew/advice.hpp"
#include "vlaskew/axes.hpp"
#include "vlaskew/examples.hpp"
#include "vlaskew/messages.hpp"
#include "vlaskew/run.hpp"
#include "vlaskew/source.hpp"

namespace vlaskew::python {
namespace {

std::vector<Doubles> columns(const std::array<const double*, 3>& arrays, int axes, std::size_t count) {
  std::vector<Doubles> result(axes, Doubles{std::vector<double>(count)});
  for (int a = 0; a < axes; ++a) {
    if (arrays[a] != nullptr) std::copy_n(arrays[a], count, result[a].values.begin());
  }
  return result;
}

// The library copies, calls and destroys a Function without the interpreter lock.
Function wrap(const py::function& function, int space_axes, int velocity_axes) {
  const std::shared_ptr<py::function> shared(new py::function(function), [](const py::function* last) {
    const py::gil_scoped_acquire held;
    delete last;
  });
  return {"", {}, [=](const Places& places, double* values) {
            const py::gil_scoped_acquire held;
            const std::vector<double> f =
                to_vector((*shared)(columns(places.position, space_axes, places.count),
                                    columns(places.velocity, velocity_axes, places.count)));
            if (f.size() != places.count)
              throw py::value_error("a distribution must give one value for each point");
            std::copy(f.begin(), f.end(), values);
          }};
}

void placeholder_maxwellian(const Places& places, double* values) {
  std::fill_n(values, places.count, 1.0);
  for (const double* v : places.velocity) {
    for (std::size_t i = 0; v != nullptr && i < places.count; ++i) values[i] *= std::exp(-v[i] * v[i] / 2);
  }
}

Configuration parse(const std::string& text, const std::string& origin, const std::vector<std::string>& overrides,
                    const std::map<std::string, py::function>& distributions, std::optional<double> start_time) {
  ReadOptions options{{}, start_time};
  const auto read = [&] {
    const py::gil_scoped_release released;
    return parse_configuration(text, origin, overrides, options);
  };
  if (distributions.empty()) return read();
  // A function takes an argument for each axis, and only the reader can count those.
  for (const auto& entry : distributions) options.distributions[entry.first] = {"", {}, placeholder_maxwellian};
  const Problem outline = read().problem;
  for (const auto& [name, function] : distributions) {
    options.distributions[name] = wrap(function, space_dimensions(outline), velocity_dimensions(outline));
  }
  return read();
}

py::tuple advice_on(const Configuration& configuration) {
  Advice advice;
  {
    const KokkosLock lock;
    advice = advise(configuration);
    advice.notes.push_back(forecast(configuration).text);
  }
  if (!configuration.problem.request) {
    advice.notes.push_back("The output will take about " + format_bytes(output_size_estimate(configuration)) +
                           ", and twice that during the run.");
  }
  return py::make_tuple(decoded(advice.notes), to_python(advice.notices));
}

// As [component][point], on the grid.
Doubles external_magnetic(const Configuration& self, double time) {
  const Model model = model_of(self.problem);
  const GridPlaces grid(model.space.axes);
  const Places places = grid.at(time);
  Doubles field{std::vector<double>(3 * places.count)};
  for (std::size_t a = 0; a < 3; ++a) {
    const Function& component = model.field.external_magnetic[a];
    if (component) component.sample(places, &field.values[a * places.count]);
  }
  return field;
}

void start_from(Configuration& self, Snapshot state) {
  state.time = timeline(self.problem).start;
  self.problem.initial = std::move(state);
}

}  // namespace

void bind_configuration(py::module_& module) {
  py::class_<Configuration>(module, "Configuration")
      .def(py::init(&parse))
      .def_property_readonly("warnings", [](const Configuration& self) { return to_python(self.notices); })
      .def("to_toml", [](const Configuration& self) { return py::bytes(to_toml(self)); })
      .def("advise", &advice_on)
      .def("external_magnetic", &external_magnetic)
      .def("lacks_state",
           [](const Configuration& self) { return self.problem.initial && self.problem.initial->species.empty(); })
      .def("start_from", &start_from);

  module.def("evaluate_number", &evaluate_number);
  module.def("read_source", [](const std::string& name) {
    const Source source = read_source(name);
    // Bytes, since it is for the parser to say what is wrong with a file that is not UTF-8.
    return py::make_tuple(py::bytes(source.text), py::bytes(source.origin));
  });
  module.def("example", [](const std::string& name) { return example(name).text; });
  module.def("examples", [] {
    std::map<std::string_view, std::string_view> descriptions;
    for (const Example& shipped : examples()) descriptions[shipped.name] = shipped.description();
    return descriptions;
  });
}

}  // namespace vlaskew::python
