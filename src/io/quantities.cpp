#include "io/quantities.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "io/variables.hpp"
#include "model/named_wave.hpp"
#include "model/walls.hpp"
#include "support/text.hpp"
#include "vlaskew/errors.hpp"

namespace vlaskew::output {
namespace {

/// The names along the variable's axis of that index. There are none along an axis of space, or past the last.
std::vector<std::string> labels_along(const Variable& variable, std::size_t axis, const Model& model) {
  std::vector<std::string> labels;
  if (axis == variable.axes.size()) return labels;
  if (variable.axes[axis] == "species") {
    for (const Model::Species& species : model.species) labels.push_back(species.name);
  } else if (variable.axes[axis] == "component" || variable.axes[axis] == "component_2") {
    labels = {"x", "y", "z"};
  } else if (variable.axes[axis] == "wall") {
    for (const PlacedWall& own : walls_of(model.space)) labels.emplace_back(wall_names.at(own.place));
  }
  return labels;
}

/// Appends what `name` stands for within `part`, which is the variable with its first `axis` axes fixed.
void select_within(const Quantity& part, std::size_t axis, const std::string& name, const Model& model,
                   std::vector<Quantity>& found) {
  const Variable& variable = part.variable;
  const std::vector<std::string> labels = labels_along(variable, axis, model);
  const bool is_named = name == part.name;
  if (is_named && (labels.empty() || (variable.is_map && variable.axes[axis] != "species")))
    return found.push_back(part);
  for (std::size_t i = 0; i < labels.size(); ++i) {
    const std::size_t count = part.count / labels.size();
    const Quantity inner{part.name + "." + labels[i], variable, part.first + i * count, count};
    select_within(inner, axis + 1, is_named ? inner.name : name, model, found);
  }
}

void select(const Variable& variable, const std::string& name, const Model& model, std::vector<Quantity>& found) {
  select_within({variable.name, variable, 0, h5::product(variable.shape)}, 0, name, model, found);
}

[[noreturn]] void refuse_quantity(const std::string& name, const std::vector<Variable>& variables,
                                  const Model& model) {
  std::vector<std::string> known;
  known.reserve(variables.size() + 1);
  std::string listed = "The names are";
  for (const Variable& variable : variables) known.push_back(variable.name);
  known.emplace_back(wave_quantity);
  for (const Variable& variable : variables) {
    if (name.rfind(variable.name + ".", 0) != 0) continue;
    known = {variable.name};
    for (const std::string& label : labels_along(variable, 0, model)) known.push_back(variable.name + "." + label);
    listed = "It has";
  }
  throw InputError("accuracy_of", fmt::format("the output has no \"{}\"; {}{} {}", printable(name),
                                              guess(name, known), listed, joined(known)));
}

}  // namespace

std::vector<Quantity> total_entries(const Model& model) {
  std::vector<Quantity> found;
  for (const Variable& total : totals_of(layout_of(model))) select(total, total.name, model, found);
  return found;
}

std::vector<Quantity> quantities_named(const std::vector<std::string>& names, const Model& model) {
  std::vector<Quantity> found;
  if (names.empty()) return found;
  const FileLayout layout = layout_of(model);
  const std::vector<Variable> variables = h5::joined(totals_of(layout), maps_of(layout));
  for (const std::string& name : names) {
    if (name == wave_quantity) continue;
    const std::size_t before = found.size();
    for (const Variable& variable : variables) select(variable, name, model, found);
    if (found.size() == before) refuse_quantity(name, variables, model);
  }
  return found;
}

}  // namespace vlaskew::output
