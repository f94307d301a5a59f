// Creating the axes and the empty variables of a new output file, and the space that they take on the disk.
#include <algorithm>
#include <map>
#include <numeric>

#include "io/format.hpp"
#include "io/labels.hpp"
#include "io/variables.hpp"
#include "model/walls.hpp"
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

// A chunk of `coefficients` belongs to one species. One that the species fills only in part is still stored whole,
// so chunks are smaller where the species have different numbers of modes.
h5::Extent coefficients_chunk(const FileLayout& layout) {
  h5::Extent extent = layout.coefficient_extent(0);
  for (std::size_t s = 1; s < layout.species.size(); ++s) {
    const h5::Extent own = layout.coefficient_extent(s);
    for (std::size_t axis = 0; axis < own.size(); ++axis) extent[axis] = std::max(extent[axis], own[axis]);
  }
  const bool are_alike = std::equal(layout.modes.begin() + 1, layout.modes.end(), layout.modes.begin());
  const std::size_t points = h5::product(layout.space_extent());
  return chunk_for(extent, are_alike ? largest_chunk : std::clamp(points, largest_chunk / 16, largest_chunk));
}

class DatasetCreator {
 public:
  DatasetCreator(const h5::File& file, const std::optional<Units>& reference)
      : file_(file), reference_(reference) {}

  /// An axis that has neither values nor labels grows during the run.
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

Names per_basis(const FileLayout& layout) {
  return layout.is_classic() ? Names{"species"} : Names{"species", "velocity_axis"};
}

void add_species(const DatasetCreator& creator, const h5::File& file, const Model& model,
                 const FileLayout& layout) {
  std::string lines;
  std::vector<double> modes, charge, mass;
  for (const Model::Species& species : model.species) {
    lines += species.name + '\n';
    charge.push_back(species.charge);
    mass.push_back(species.mass);
  }
  for (const std::vector<int>& own : layout.modes) modes.insert(modes.end(), own.begin(), own.end());
  // The copy that vlaskew itself reads, since the axis' own text has no checksum.
  file.dataset("species").set_text("names", lines);
  creator.add("modes", per_basis(layout), "number of Hermite modes", dimensionless, true, modes);
  creator.add("charge", {"species"}, "charge", "e", false, charge);
  creator.add("mass", {"species"}, "mass", labels_of(layout).mass, false, mass);
}

void add_fixed_species(DatasetCreator& creator, const Model& model, const FileLayout& layout,
                       const FixedDensity& density_of) {
  Coordinate axis{"fixed_species", "motionless species", dimensionless};
  std::vector<double> charge, mass, density;
  for (std::size_t index = 0; index < model.fixed_species.size(); ++index) {
    const Model::Species& species = model.fixed_species[index];
    axis.labels.push_back(species.name);
    charge.push_back(species.charge);
    mass.push_back(species.mass);
    const std::vector<double> own = density_of(index);
    density.insert(density.end(), own.begin(), own.end());
  }
  creator.add_axis(axis);
  creator.add("fixed_charge", {axis.name}, "charge", "e", false, charge);
  if (layout.field.coupling == Coupling::mass)
    creator.add("fixed_mass", {axis.name}, "mass", labels_of(layout).mass, false, mass);
  creator.add("fixed_density", h5::joined({axis.name}, layout.space_names()), "density", "n_0", false, density);
}

void add_snapshots(DatasetCreator& creator, const FileLayout& layout, bool is_sw) {
  creator.add_axis({"snapshot_time", "time of the snapshot", labels_of(layout).time});
  creator.add("coefficients",
              h5::joined(h5::joined({"snapshot_time", "species"}, layout.mode_names()), layout.space_names()),
              is_sw ? "Hermite coefficients of f" : "Hermite coefficients of sqrt(f)",
              is_sw ? distribution_units(layout) : "sqrt(" + distribution_units(layout) + ")", false, {},
              coefficients_chunk(layout));
  const Names basis = h5::joined({"snapshot_time"}, per_basis(layout));
  creator.add("shift", basis, "shift of the Hermite basis", labels_of(layout).speed);
  creator.add("scale", basis, "scale of the Hermite basis", labels_of(layout).speed);
  if (layout.has_charged_walls) {
    Coordinate points{"wall_point", "point of a wall", dimensionless, true,
                      std::vector<double>(wall_point_count(layout.space))};
    std::iota(points.values.begin(), points.values.end(), 0.0);
    creator.add_axis(points);
    creator.add("snapshot_wall_charge", {"snapshot_time", points.name}, "charge collected on a unit area",
                "e n_0 " + labels_of(layout).length);
  }
  if (!layout.stores_fields()) return;
  const Names field = h5::joined({"snapshot_time", "component"}, layout.space_names());
  creator.add(snapshot_fields[0], field, "electric field of the snapshot", labels_of(layout).field);
  creator.add(snapshot_fields[1], field, "magnetic field of the snapshot", labels_of(layout).magnetic_field);
}

}  // namespace

void describe(const h5::Dataset& dataset, const std::string& long_name, const std::string& units) {
  dataset.set_text("long_name", long_name);
  dataset.set_text("units", units);
}

void create_datasets(const h5::File& file, const Model& model, const std::vector<Variable>& variables,
                     const FixedDensity& fixed_density) {
  const FileLayout layout = layout_of(model);
  const bool is_sw = !model.square_root();
  const h5::Object root = file.group();
  root.set_integer("format_version", layout.is_classic() ? 1 : 2);
  root.set_text("formulation", is_sw ? "sw" : "sqrt");
  root.set_text("field_model", layout.field.name);
  root.set_number("length", layout.space[0].length);

  DatasetCreator creator(file, model.units);
  for (const Coordinate& axis : coordinates_of(layout)) creator.add_axis(axis);
  for (std::size_t a = 0; a < layout.space.size(); ++a) {
    const Axis& axis = layout.space[a];
    const h5::Dataset coordinates = file.dataset(axis_letters[a]);
    coordinates.set_number("length", axis.length);
    if (axis.origin != 0) coordinates.set_number("origin", axis.origin);
    if (axis.bounded) coordinates.set_integer("bounded", 1);
  }
  add_species(creator, file, model, layout);
  if (!model.fixed_species.empty()) add_fixed_species(creator, model, layout, fixed_density);
  if (layout.map_time() != "time")
    creator.add_axis({layout.map_time(), "time of the maps", labels_of(layout).time});
  for (const Variable& variable : variables) {
    if (variable.name == variable.time_axis) {
      creator.add_axis({variable.name, variable.long_name, variable.units});
    } else {
      creator.add(variable.name, h5::joined({variable.time_axis}, variable.axes), variable.long_name,
                  variable.units, variable.is_integer);
    }
  }
  add_snapshots(creator, layout, is_sw);
}

void write_provenance(const h5::File& file, const Provenance& provenance) {
  const h5::Object root = file.group();
  root.set_text("configuration", provenance.configuration);
  root.set_text("vlaskew_version", provenance.version);
  root.set_text("backend", provenance.backend);
}

std::size_t snapshot_bytes(const FileLayout& layout) {
  const h5::Extent chunk = coefficients_chunk(layout);
  std::size_t values = layout.field.state_components * h5::product(layout.space_extent());
  if (layout.has_charged_walls) values += wall_point_count(layout.space);
  for (std::size_t s = 0; s < layout.species.size(); ++s) {
    h5::Extent stored = layout.coefficient_extent(s);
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
