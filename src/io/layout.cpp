#include <algorithm>
#include <map>

#include "initial/relaxation.hpp"
#include "io/format.hpp"
#include "io/variables.hpp"
#include "vlaskew/units.hpp"

namespace vlaskew::output {
namespace {

using Names = std::vector<std::string>;

constexpr std::size_t largest_chunk = std::size_t{1} << 16;  // values

std::size_t rounded_up(std::size_t length, std::size_t part) { return (length + part - 1) / part * part; }

// A last chunk that is partly filled takes its whole size on the disk, so this picks the length that wastes least.
std::size_t part_of(std::size_t length, std::size_t most) {
  std::size_t best = most;
  for (std::size_t part = most; part > most / 4; --part) {
    if (rounded_up(length, part) < rounded_up(length, best)) best = part;
  }
  return best;
}

// A chunk is read whole to test its checksum, so it holds whole entries of the first axis where those are small,
// and never more than `room` values.
h5::Extent chunk_for(h5::Extent extent, std::size_t room = largest_chunk) {
  for (std::size_t axis = extent.size(); axis-- > 0 && extent[axis] > 0;) {
    const std::size_t length = extent[axis];
    if (length > room) extent[axis] = part_of(length, room);
    room = std::max<std::size_t>(room / length, 1);
  }
  if (extent[0] == 0) extent[0] = std::clamp<std::size_t>(4096 / h5::product(extent, 1), 1, 128);
  return extent;
}

// A species at a time. The chunks that a species fills only in part are stored whole, so they hold few modes where
// species differ in those.
h5::Extent coefficients_chunk(const Frame& frame) {
  h5::Extent extent = frame.series_extent(0);
  for (std::size_t s = 1; s < frame.species.size(); ++s) {
    const h5::Extent own = frame.series_extent(s);
    for (std::size_t axis = 0; axis < own.size(); ++axis) extent[axis] = std::max(extent[axis], own[axis]);
  }
  const bool are_alike = std::equal(frame.modes.begin() + 1, frame.modes.end(), frame.modes.begin());
  const std::size_t points = h5::product(frame.space_extent());
  return chunk_for(extent, are_alike ? largest_chunk : std::clamp(points, largest_chunk / 16, largest_chunk));
}

class Layout {
 public:
  Layout(const h5::File& file, const std::optional<Units>& reference) : file_(file), reference_(reference) {}

  /// Without values or labels, the axis grows.
  void add_axis(const Coordinate& axis) {
    const h5::Extent extent = {axis.values.size()};
    h5::Dataset dataset = axis.labels.empty()
                              ? file_.create_dataset(axis.name, type(axis.is_integer), extent, chunk_for(extent))
                              : file_.create_texts(axis.name, axis.labels);
    dataset.write({0}, extent, axis.values.data());
    dataset.make_axis(axis.name);
    describe(dataset, axis.long_name, axis.units);
    if (axis.labels.empty()) add_si(dataset, axis.units);
    axes_.emplace(axis.name, std::move(dataset));
  }

  void add(const std::string& name, const Names& axes, const std::string& long_name, const std::string& units,
           bool is_integer = false, const std::vector<double>& values = {}, h5::Extent chunk = {}) const {
    h5::Extent extent;
    for (const std::string& axis : axes) extent.push_back(axes_.at(axis).extent()[0]);
    if (chunk.empty()) chunk = chunk_for(extent);
    const h5::Dataset dataset = file_.create_dataset(name, type(is_integer), extent, chunk);
    describe(dataset, long_name, units);
    add_si(dataset, units);
    for (unsigned index = 0; index < axes.size(); ++index) dataset.attach_axis(index, axes_.at(axes[index]));
    dataset.write(h5::Extent(axes.size(), 0), extent, values.data());
  }

 private:
  static h5::Type type(bool is_integer) { return is_integer ? h5::Type::integer : h5::Type::real; }

  void add_si(const h5::Dataset& dataset, const std::string& units) const {
    if (!reference_) return;
    const SiUnit unit = si_unit(*reference_, units);
    dataset.set_number("unit_si", unit.factor);
    dataset.set_text("units_si", unit.name);
  }

  const h5::File& file_;
  std::optional<Units> reference_;
  std::map<std::string, h5::Dataset> axes_;
};

Names per_basis(const Frame& frame) {
  return frame.is_classic() ? Names{"species"} : Names{"species", "velocity_axis"};
}

void add_species(const Layout& layout, const h5::File& file, const Problem& problem, const Frame& frame) {
  std::string lines;
  std::vector<double> modes, charge, mass;
  for (const Species& species : problem.species) {
    lines += species.name + '\n';
    charge.push_back(species.charge);
    mass.push_back(species.mass);
  }
  for (const std::vector<int>& own : frame.modes) modes.insert(modes.end(), own.begin(), own.end());
  // The copy that vlaskew itself reads, since the axis' own text has no checksum.
  file.dataset("species").set_text("names", lines);
  layout.add("modes", per_basis(frame), "number of Hermite modes", units::none, true, modes);
  layout.add("charge", {"species"}, "charge", "e", false, charge);
  layout.add("mass", {"species"}, "mass", "m_e", false, mass);
}

void add_fixed_species(Layout& layout, const Problem& problem, const Frame& frame) {
  Coordinate axis{"fixed_species", "motionless species", units::none};
  std::vector<double> charge, density;
  for (const Species& species : problem.fixed_species) {
    axis.labels.push_back(species.name);
    charge.push_back(species.charge);
    const std::vector<double> own = input::fixed_density(problem, species);
    density.insert(density.end(), own.begin(), own.end());
  }
  layout.add_axis(axis);
  layout.add("fixed_charge", {axis.name}, "charge", "e", false, charge);
  layout.add("fixed_density", h5::joined({axis.name}, frame.space_names()), "density", "n_0", false, density);
}

void add_snapshots(Layout& layout, const Frame& frame, bool is_sw) {
  layout.add_axis({"snapshot_time", "time of the snapshot", units::time});
  layout.add("coefficients",
             h5::joined(h5::joined({"snapshot_time", "species"}, frame.mode_names()), frame.space_names()),
             is_sw ? "Hermite coefficients of f" : "Hermite coefficients of sqrt(f)",
             is_sw ? units::distribution(frame) : "sqrt(" + units::distribution(frame) + ")", false, {},
             coefficients_chunk(frame));
  const Names basis = h5::joined({"snapshot_time"}, per_basis(frame));
  layout.add("shift", basis, "shift of the Hermite basis", units::velocity);
  layout.add("scale", basis, "scale of the Hermite basis", units::velocity);
  if (!frame.maxwell) return;
  const Names field = h5::joined({"snapshot_time", "component"}, frame.space_names());
  layout.add(snapshot_fields[0], field, "electric field of the snapshot", units::electric);
  layout.add(snapshot_fields[1], field, "magnetic field of the snapshot", units::magnetic);
}

}  // namespace

void describe(const h5::Dataset& dataset, const std::string& long_name, const std::string& units) {
  dataset.set_text("long_name", long_name);
  dataset.set_text("units", units);
}

void create_layout(const h5::File& file, const Problem& problem, const std::vector<Variable>& variables) {
  const Frame frame = frame_of(problem);
  const bool is_sw = problem.formulation == Formulation::sw;
  const h5::Object root = file.group();
  root.set_integer("format_version", format_version_of(problem));
  root.set_text("formulation", is_sw ? "sw" : "sqrt");
  root.set_text("field_model", frame.maxwell ? "maxwell" : "poisson");
  root.set_number("length", problem.space.length);

  Layout layout(file, problem.units);
  for (const Coordinate& axis : coordinates_of(frame)) layout.add_axis(axis);
  for (std::size_t a = 0; a < frame.space.size(); ++a) {
    file.dataset(axis_letters[a]).set_number("length", frame.space[a].length);
  }
  add_species(layout, file, problem, frame);
  if (!problem.fixed_species.empty()) add_fixed_species(layout, problem, frame);
  if (frame.map_time() != "time") layout.add_axis({frame.map_time(), "time of the maps", units::time});
  for (const Variable& variable : variables) {
    if (variable.name == variable.time_axis) {
      layout.add_axis({variable.name, variable.long_name, variable.units});
    } else {
      layout.add(variable.name, h5::joined({variable.time_axis}, variable.axes), variable.long_name, variable.units,
                 variable.is_integer);
    }
  }
  add_snapshots(layout, frame, is_sw);
}

void write_origin(const h5::File& file, const std::string& configuration, const std::string& version,
                  const std::string& backend) {
  const h5::Object root = file.group();
  root.set_text("configuration", configuration);
  root.set_text("vlaskew_version", version);
  root.set_text("backend", backend);
}

std::size_t snapshot_bytes(const Frame& frame) {
  const h5::Extent chunk = coefficients_chunk(frame);
  std::size_t values = frame.maxwell ? 6 * h5::product(frame.space_extent()) : 0;
  for (std::size_t s = 0; s < frame.species.size(); ++s) {
    h5::Extent stored = frame.series_extent(s);
    for (std::size_t axis = 0; axis < stored.size(); ++axis) stored[axis] = rounded_up(stored[axis], chunk[axis]);
    values += h5::product(stored);
  }
  return values * sizeof(double);
}

std::size_t overhead_bytes(const std::vector<Variable>& variables) {
  std::size_t values = 0;
  for (const Variable& variable : variables) values += h5::product(chunk_for(h5::joined({0}, variable.shape)));
  return values * sizeof(double) + (std::size_t{1} << 17);
}

}  // namespace vlaskew::output
