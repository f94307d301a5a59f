#include "io/layout.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <numeric>
#include <sstream>

#include "io/labels.hpp"
#include "model/walls.hpp"
#include "support/notices.hpp"
#include "vlaskew/limits.hpp"
#include "vlaskew/messages.hpp"

namespace vlaskew {
namespace output {
namespace {

std::vector<std::string> slowest_first(const std::string& prefix, std::size_t count) {
  std::vector<std::string> names;
  while (count-- > 0) names.push_back(prefix + axis_letters[count]);
  return names;
}

Coordinate letters(const char* name, const char* long_name, std::size_t count) {
  return {name, long_name, dimensionless, false, {}, {axis_letters, axis_letters + count}};
}

FieldTraits read_field_model(const h5::Object& root) {
  // Release 0.1.0 had only Poisson's equation, and did not write this attribute.
  if (root.integer("format_version") == 1 && !root.has_attribute("field_model"))
    return traits_of(FieldModel::poisson);
  const std::string name = root.text("field_model");
  for (const FieldTraits& traits : field_model_table) {
    if (name == traits.name) return traits;
  }
  throw InputError(unusable_file(
      fmt::format("it has the field model \"{}\", which this vlaskew lacks; use a newer release", escaped(name))));
}

}  // namespace

std::string source_total_name(const RateTraits& rate, const std::string& quantity) {
  return rate.key + ("_" + quantity);
}

bool FileLayout::has_source(RateKind kind) const {
  return std::find(sources.begin(), sources.end(), kind) != sources.end();
}

std::vector<std::string> FileLayout::walls() const {
  std::vector<std::string> names;
  for (std::size_t place = 0; place < 2 * space.size(); ++place) {
    if (space[place / 2].bounded) names.emplace_back(wall_names.at(place));
  }
  return names;
}

std::vector<std::string> FileLayout::space_names() const { return slowest_first("", space.size()); }

h5::Extent FileLayout::space_extent() const {
  h5::Extent extent;
  for (auto axis = space.rbegin(); axis != space.rend(); ++axis) extent.push_back(axis->points);
  return extent;
}

std::vector<std::string> FileLayout::mode_names() const {
  return is_classic() ? std::vector<std::string>{"mode"} : slowest_first("mode_", velocity_axes());
}

h5::Extent FileLayout::coefficient_extent(std::size_t species_index) const {
  const std::vector<int>& own = modes.at(species_index);
  return h5::joined(h5::joined<std::size_t>({1, 1}, {own.rbegin(), own.rend()}), space_extent());
}

FileLayout layout_of(const Model& model) {
  FileLayout layout = {model.space.axes, {}, {}, model.field_traits()};
  for (const Model::Species& species : model.species) {
    layout.species.push_back(species.name);
    std::vector<int>& modes = layout.modes.emplace_back();
    for (const VelocityAxis& axis : species.axes) modes.push_back(axis.modes);
  }
  for (const RateTraits& rate : rate_table) {
    if (!rate.is_collision && model.has_rate(rate.kind)) layout.sources.push_back(rate.kind);
  }
  layout.has_volume_sources = model.has_sources() || model.space.has_walls();
  layout.has_filter = model.space.is_filtered() || model.space.has_walls();
  layout.has_fluid_electrons = model.has_fluid_electrons();
  layout.has_charged_walls = has_charged_walls(model);
  return layout;
}

FileLayout layout_of(const h5::File& file) {
  const h5::Object root = file.group();
  const bool is_first_format = root.integer("format_version") == 1;
  FileLayout layout;
  layout.field = read_field_model(root);
  for (const RateTraits& rate : rate_table) {
    if (!rate.is_collision && file.contains(source_total_name(rate, "energy"))) layout.sources.push_back(rate.kind);
  }
  layout.has_volume_sources = file.contains("source_energy");
  layout.has_filter = file.contains("filter_energy");
  layout.has_fluid_electrons = file.contains("electron_energy");
  layout.has_charged_walls = file.contains("snapshot_wall_charge");
  for (const std::string& name : axis_letters) {
    if (name != "x" && (is_first_format || !file.contains(name))) break;
    const h5::Dataset axis = file.dataset(name);
    const std::size_t points = axis.extent()[0];
    if (points < 1 || points > limits::max_points) throw h5::Failure(name);
    layout.space.push_back({name == "x" ? root.number("length") : axis.number("length"), static_cast<int>(points),
                            axis.has_attribute("origin") ? axis.number("origin") : 0,
                            axis.has_attribute("bounded") && axis.integer("bounded") != 0});
  }

  const h5::Extent counts = file.dataset("modes").extent();
  const std::size_t velocity_axes = h5::product(counts, 1);
  if (counts[0] < 1 || counts[0] > limits::species || velocity_axes < layout.space.size() || velocity_axes > 3) {
    throw h5::Failure("modes");
  }
  const std::vector<double> modes = file.dataset("modes").read_all();
  const auto is_count = [](double count) { return count >= 1 && count <= 1e9; };
  if (!std::all_of(modes.begin(), modes.end(), is_count)) throw h5::Failure("modes");
  std::istringstream names(file.dataset("species").text("names"));
  for (const double* own = modes.data(); own != modes.data() + modes.size(); own += velocity_axes) {
    if (!std::getline(names, layout.species.emplace_back())) throw h5::Failure("species");
    layout.modes.emplace_back(own, own + velocity_axes);
  }
  return layout;
}

std::vector<Coordinate> coordinates_of(const FileLayout& layout) {
  std::vector<Coordinate> all = {{"species", "species", dimensionless, false, {}, layout.species}};
  for (std::size_t a = 0; a < layout.space.size(); ++a) {
    const int points = layout.space[a].points;
    all.push_back({axis_letters[a], "position", labels_of(layout).length, false, std::vector<double>(points)});
    for (int j = 0; j < points; ++j) all.back().values[j] = layout.space[a].position(j);
  }
  for (std::size_t a = 0; a < layout.velocity_axes(); ++a) {
    int most = 0;
    for (const std::vector<int>& own : layout.modes) most = std::max(most, own.at(a));
    all.push_back(
        {layout.mode_names().rbegin()[a], "Hermite mode", dimensionless, true, std::vector<double>(most)});
    std::iota(all.back().values.begin(), all.back().values.end(), 0.0);
  }
  if (!layout.walls().empty()) all.push_back({"wall", "wall", dimensionless, false, {}, layout.walls()});
  if (layout.is_classic()) return all;
  all.push_back(letters("component", "component", 3));
  // xarray cannot use one axis twice in a variable.
  all.push_back(letters("component_2", "second component of a tensor", 3));
  all.push_back(letters("space_axis", "axis of space", layout.space.size()));
  all.push_back(letters("velocity_axis", "axis of velocity", layout.velocity_axes()));
  return all;
}

}  // namespace output

std::vector<Coordinate> coordinates_of(const Problem& problem) {
  return output::coordinates_of(output::layout_of(model_of(problem)));
}

int format_version_of(const Problem& problem) { return model_of(problem).is_classic() ? 1 : 2; }

}  // namespace vlaskew
