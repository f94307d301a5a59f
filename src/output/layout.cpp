#include <algorithm>
#include <map>
#include <numeric>

#include "output/format.hpp"
#include "output/variables.hpp"

namespace vlaskew::output {
namespace {

constexpr std::size_t largest_chunk = std::size_t{1} << 16;  // values

// A chunk is read whole to test its checksum, so it holds whole entries of the first axis where those are small,
// and never much more than `largest_chunk` values.
h5::Extent chunk_for(h5::Extent extent) {
  std::size_t room = largest_chunk;
  for (std::size_t axis = extent.size(); axis-- > 0 && extent[axis] > 0;) {
    const std::size_t parts = (extent[axis] + room - 1) / room;
    extent[axis] = (extent[axis] + parts - 1) / parts;
    room = std::max<std::size_t>(room / extent[axis], 1);
  }
  if (extent[0] == 0) extent[0] = std::clamp<std::size_t>(4096 / h5::product(extent, 1), 1, 128);
  return extent;
}

class Layout {
 public:
  explicit Layout(const h5::File& file) : file_(file) {}

  void add_axis(const std::string& name, h5::Dataset dataset, const char* long_name, const char* units) {
    dataset.make_axis(name);
    describe(dataset, long_name, units);
    axes_.emplace(name, std::move(dataset));
  }

  /// Without values, the axis grows.
  void add_axis(const std::string& name, h5::Type type, const std::vector<double>& values, const char* long_name,
                const char* units) {
    h5::Dataset dataset = file_.create_dataset(name, type, {values.size()}, chunk_for({values.size()}));
    dataset.write({0}, {values.size()}, values.data());
    add_axis(name, std::move(dataset), long_name, units);
  }

  void add(const std::string& name, h5::Type type, const std::vector<std::string>& axes, const char* long_name,
           const char* units, const std::vector<double>& values = {}) const {
    h5::Extent extent;
    for (const std::string& axis : axes) extent.push_back(axes_.at(axis).extent()[0]);
    h5::Extent chunk = chunk_for(extent);
    // Coefficients are written a species at a time.
    if (name == "coefficients") chunk[0] = chunk[1] = 1;
    const h5::Dataset dataset = file_.create_dataset(name, type, extent, chunk);
    describe(dataset, long_name, units);
    for (unsigned index = 0; index < axes.size(); ++index) dataset.attach_axis(index, axes_.at(axes[index]));
    dataset.write({0}, {values.size()}, values.data());
  }

 private:
  const h5::File& file_;
  std::map<std::string, h5::Dataset> axes_;
};

void add_grid(Layout& layout, const Problem& problem) {
  std::vector<double> x(problem.space.points);
  for (int j = 0; j < problem.space.points; ++j) x[j] = j * problem.space.length / problem.space.points;
  layout.add_axis("x", h5::Type::real, x, "position", units::length);

  int modes = 0;
  for (const Species& species : problem.species) modes = std::max(modes, species.modes);
  std::vector<double> mode(modes);
  std::iota(mode.begin(), mode.end(), 0.0);
  layout.add_axis("mode", h5::Type::integer, mode, "Hermite mode", units::none);
}

void add_species(Layout& layout, const h5::File& file, const Problem& problem) {
  std::vector<std::string> names;
  std::string lines;
  std::vector<double> modes, charge, mass;
  for (const Species& species : problem.species) {
    names.push_back(species.name);
    lines += species.name + '\n';
    modes.push_back(species.modes);
    charge.push_back(species.charge);
    mass.push_back(species.mass);
  }
  h5::Dataset axis = file.create_texts("species", names);
  // The copy that vlaskew itself reads, since the axis' own text has no checksum.
  axis.set_text("names", lines);
  layout.add_axis("species", std::move(axis), "species", units::none);
  layout.add("modes", h5::Type::integer, {"species"}, "number of Hermite modes", units::none, modes);
  layout.add("charge", h5::Type::real, {"species"}, "charge", "e", charge);
  layout.add("mass", h5::Type::real, {"species"}, "mass", "m_e", mass);
}

}  // namespace

void describe(const h5::Dataset& dataset, const std::string& long_name, const std::string& units) {
  dataset.set_text("long_name", long_name);
  dataset.set_text("units", units);
}

void create_layout(const h5::File& file, const Problem& problem) {
  const bool is_sw = problem.formulation == Formulation::sw;
  const h5::Object root = file.group();
  root.set_integer("format_version", format_version);
  root.set_text("formulation", is_sw ? "sw" : "sqrt");
  root.set_number("length", problem.space.length);

  Layout layout(file);
  add_grid(layout, problem);
  add_species(layout, file, problem);
  for (const RowVariable& variable : row_variables()) {
    std::vector<std::string> axes = {"time"};
    if (variable.per_species) axes.emplace_back("species");
    if (variable.per_point) axes.emplace_back("x");
    if (variable.name == axes[0]) {
      layout.add_axis(variable.name, variable.type, std::vector<double>(), variable.long_name, variable.units);
    } else {
      layout.add(variable.name, variable.type, axes, variable.long_name, variable.units);
    }
  }

  constexpr h5::Type real = h5::Type::real;
  layout.add_axis("snapshot_time", real, std::vector<double>(), "time of the snapshot", units::time);
  layout.add("coefficients", real, {"snapshot_time", "species", "mode", "x"},
             is_sw ? "Hermite coefficients of f" : "Hermite coefficients of sqrt(f)",
             is_sw ? "n_0/v_te" : "sqrt(n_0/v_te)");
  layout.add("shift", real, {"snapshot_time", "species"}, "shift of the Hermite basis", units::velocity);
  layout.add("scale", real, {"snapshot_time", "species"}, "scale of the Hermite basis", units::velocity);
}

void write_origin(const h5::File& file, const std::string& configuration, const std::string& version,
                  const std::string& backend) {
  const h5::Object root = file.group();
  root.set_text("configuration", configuration);
  root.set_text("vlaskew_version", version);
  root.set_text("backend", backend);
}

std::size_t overhead_bytes(const Problem& problem) {
  std::size_t values = 0;
  for (const RowVariable& variable : row_variables()) {
    const std::size_t species = variable.per_species ? problem.species.size() : 1;
    const std::size_t points = variable.per_point ? problem.space.points : 1;
    values += h5::product(chunk_for({0, species, points}));
  }
  return values * sizeof(double) + (std::size_t{1} << 16);
}

}  // namespace vlaskew::output
