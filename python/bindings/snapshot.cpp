#include "vlaskew/snapshot.hpp"

#include "bindings.hpp"
#include "vlaskew/axes.hpp"
#include "vlaskew/errors.hpp"

namespace vlaskew::python {
namespace {

using BasisTuple = std::tuple<int, double, double>;
using AxisTuple = std::tuple<double, int, double, bool>;

void require_axes(std::size_t count) {
  if (count < 1 || count > 3) throw InputError("a state has from one to three axes of space, and of velocity");
}

Expansion make_expansion(const std::string& name, const std::vector<BasisTuple>& bases, const py::buffer& values) {
  require_axes(bases.size());
  std::vector<Basis> axes;
  axes.reserve(bases.size());
  for (const auto& [modes, shift, scale] : bases) axes.push_back({modes, shift, scale});
  Expansion series{name, 0, 0, 1, to_vector(values)};
  set_axes(series, axes);
  return series;
}

Snapshot make_snapshot(bool square_root, const std::vector<AxisTuple>& space, std::vector<Expansion> species,
                       const py::buffer& fields, const py::buffer& wall_charges) {
  require_axes(space.size());
  std::vector<Axis> axes;
  axes.reserve(space.size());
  for (const auto& [length, points, origin, bounded] : space) axes.push_back({length, points, origin, bounded});
  for (const Expansion& series : species) {
    if (series.coefficients.size() == mode_count(series) * point_count(axes)) continue;
    throw InputError("the coefficients do not fit the modes and points");
  }
  Snapshot state{
      0, square_root ? Formulation::sqrt : Formulation::sw, 0, 0, std::move(species), {}, to_vector(fields)};
  set_axes(state, axes);
  state.wall_charges = to_vector(wall_charges);
  return state;
}

std::vector<BasisTuple> bases_of(const Expansion& series) {
  std::vector<BasisTuple> bases;
  for (const Basis& basis : axes_of(series)) bases.emplace_back(basis.modes, basis.shift, basis.scale);
  return bases;
}

std::vector<AxisTuple> space_of(const Snapshot& state) {
  std::vector<AxisTuple> space;
  for (const Axis& axis : axes_of(state)) space.emplace_back(axis.length, axis.points, axis.origin, axis.bounded);
  return space;
}

Doubles evaluate(const Snapshot& state, const std::vector<py::buffer>& buffers) {
  std::vector<std::vector<double>> velocities;
  velocities.reserve(buffers.size());
  for (const py::buffer& buffer : buffers) velocities.push_back(to_vector(buffer));
  const py::gil_scoped_release released;
  return {distribution_on_grid(state, velocities)};
}

}  // namespace

void bind_snapshot(py::module_& module) {
  py::class_<Expansion>(module, "Expansion")
      .def(py::init(&make_expansion))
      .def_readonly("name", &Expansion::name)
      .def_property_readonly("bases", &bases_of)
      .def("coefficients", [](const Expansion& self) { return Doubles{self.coefficients}; });

  py::class_<Snapshot>(module, "Snapshot")
      .def(py::init(&make_snapshot))
      .def_property_readonly("square_root",
                             [](const Snapshot& self) { return self.formulation == Formulation::sqrt; })
      .def_property_readonly("space", &space_of)
      .def_readonly("species", &Snapshot::species)
      .def("fields", [](const Snapshot& self) { return Doubles{self.fields}; })
      .def("wall_charges", [](const Snapshot& self) { return Doubles{self.wall_charges}; })
      .def("distribution", &evaluate);
}

}  // namespace vlaskew::python
