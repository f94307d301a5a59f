#include "io/frame.hpp"

#include <algorithm>
#include <numeric>
#include <sstream>

#include "io/variables.hpp"
#include "vlaskew/axes.hpp"
#include "vlaskew/limits.hpp"

namespace vlaskew {
namespace output {
namespace {

std::vector<std::string> slowest_first(const std::string& prefix, std::size_t count) {
  std::vector<std::string> names;
  while (count-- > 0) names.push_back(prefix + axis_letters[count]);
  return names;
}

Coordinate letters(const char* name, const char* long_name, std::size_t count) {
  return {name, long_name, units::none, false, {}, {axis_letters, axis_letters + count}};
}

}  // namespace

std::vector<std::string> Frame::space_names() const { return slowest_first("", space.size()); }

h5::Extent Frame::space_extent() const {
  h5::Extent extent;
  for (auto axis = space.rbegin(); axis != space.rend(); ++axis) extent.push_back(axis->points);
  return extent;
}

std::vector<std::string> Frame::mode_names() const {
  return is_classic() ? std::vector<std::string>{"mode"} : slowest_first("mode_", velocity_axes());
}

h5::Extent Frame::series_extent(std::size_t species_index) const {
  const std::vector<int>& own = modes.at(species_index);
  return h5::joined(h5::joined<std::size_t>({1, 1}, {own.rbegin(), own.rend()}), space_extent());
}

Frame frame_of(const Problem& problem) {
  Frame frame = {axes_of(problem.space), {}, {}, problem.field.model == FieldModel::maxwell};
  for (const Species& species : problem.species) {
    frame.species.push_back(species.name);
    frame.krook = frame.krook || species.krook;
    std::vector<int>& modes = frame.modes.emplace_back();
    for (const VelocityAxis& axis : axes_of(species)) modes.push_back(axis.modes);
  }
  return frame;
}

Frame frame_of(const h5::File& file) {
  const h5::Object root = file.group();
  const bool is_first_format = root.integer("format_version") == 1;
  Frame frame;
  frame.maxwell = !is_first_format && root.text("field_model") == "maxwell";
  frame.krook = file.contains("krook_energy");
  for (const std::string& name : axis_letters) {
    if (name != "x" && (is_first_format || !file.contains(name))) break;
    const h5::Dataset axis = file.dataset(name);
    const std::size_t points = axis.extent()[0];
    if (points < 1 || points > limits::max_points) throw h5::Failure(name);
    frame.space.push_back({name == "x" ? root.number("length") : axis.number("length"), static_cast<int>(points)});
  }

  const h5::Extent counts = file.dataset("modes").extent();
  const std::size_t velocity_axes = h5::product(counts, 1);
  if (counts[0] < 1 || counts[0] > limits::species || velocity_axes < frame.space.size() || velocity_axes > 3) {
    throw h5::Failure("modes");
  }
  const std::vector<double> modes = file.dataset("modes").read_all();
  const auto is_count = [](double count) { return count >= 1 && count <= 1e9; };
  if (!std::all_of(modes.begin(), modes.end(), is_count)) throw h5::Failure("modes");
  std::istringstream names(file.dataset("species").text("names"));
  for (const double* own = modes.data(); own != modes.data() + modes.size(); own += velocity_axes) {
    if (!std::getline(names, frame.species.emplace_back())) throw h5::Failure("species");
    frame.modes.emplace_back(own, own + velocity_axes);
  }
  return frame;
}

std::vector<Coordinate> coordinates_of(const Frame& frame) {
  std::vector<Coordinate> all = {{"species", "species", units::none, false, {}, frame.species}};
  for (std::size_t a = 0; a < frame.space.size(); ++a) {
    const auto [length, points] = frame.space[a];
    all.push_back({axis_letters[a], "position", units::length, false, std::vector<double>(points)});
    for (int j = 0; j < points; ++j) all.back().values[j] = j * length / points;
  }
  for (std::size_t a = 0; a < frame.velocity_axes(); ++a) {
    int most = 0;
    for (const std::vector<int>& own : frame.modes) most = std::max(most, own.at(a));
    all.push_back({frame.mode_names().rbegin()[a], "Hermite mode", units::none, true, std::vector<double>(most)});
    std::iota(all.back().values.begin(), all.back().values.end(), 0.0);
  }
  if (frame.is_classic()) return all;
  all.push_back(letters("component", "component", 3));
  // xarray cannot use one axis twice in a variable.
  all.push_back(letters("component_2", "second component of a tensor", 3));
  all.push_back(letters("space_axis", "axis of space", frame.space.size()));
  all.push_back(letters("velocity_axis", "axis of velocity", frame.velocity_axes()));
  return all;
}

}  // namespace output

std::vector<Coordinate> coordinates_of(const Problem& problem) {
  return output::coordinates_of(output::frame_of(problem));
}

int format_version_of(const Problem& problem) { return is_classic(problem) ? 1 : 2; }

}  // namespace vlaskew
