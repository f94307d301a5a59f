// [field]
#include <algorithm>

#include "config/schema.hpp"
#include "config/sections.hpp"
#include "support/text.hpp"
#include "vlaskew/axes.hpp"
#include "vlaskew/units.hpp"

namespace vlaskew::config {
namespace {

VectorFunction read_vector(const Node* node, Single single, const Variables& variables,
                           const ReadOptions& options) {
  VectorFunction vector;
  if (node == nullptr || is_blank_text(*node)) return vector;
  const bool is_short = single == Single::along_x && node->kind == Node::Kind::array && node->children.size() == 1;
  const Entries entries = per_axis(node, is_short ? 1 : 3, single,
                                   single == Single::along_x ? "for x, y and z, or one for x" : "for x, y and z");
  for (std::size_t a = 0; a < entries.size(); ++a) {
    if (entries[a]) vector[a] = as_function_or_code(*entries[a], variables, options);
    // The zeros of a list only keep its other entries in place.
    const bool in_list = node->kind == Node::Kind::array || !node->children.empty();
    if (in_list && constant_value(vector[a]) == 0.0) vector[a] = {};
  }
  return vector;
}

}  // namespace

void read_field(const Node& table, const ReadOptions& options, Problem& problem) {
  Field& field = problem.field;
  if (const Node* node = table.find("model")) field.model = static_cast<FieldModel>(as_choice(*node, model_names));
  if (field.model == FieldModel::maxwell && problem.units)
    field.light_speed = scales_of(*problem.units).light_speed;
  if (field.model == FieldModel::maxwell && !problem.units && !table.find("light_speed")) {
    section(table, "light_speed").fail("is required but missing; give it in thermal speeds, or let [units] set it");
  }
  read(table, "light_speed", field.light_speed);

  const Variables in_space = variables_of(space_dimensions(problem), 0, false);
  const Variables in_time = variables_of(space_dimensions(problem), 0, true);
  const VectorFunction electric = read_vector(table.find("external"), Single::along_x, in_time, options);
  problem.external_field = electric[0];
  field.external_transverse = {electric[1], electric[2]};
  field.external_magnetic = read_vector(table.find("external_magnetic"), Single::refused, in_time, options);
  field.external_current = read_vector(table.find("external_current"), Single::refused, in_time, options);
  field.initial_electric = read_vector(table.find("initial_electric"), Single::refused, in_space, options);
  field.initial_magnetic = read_vector(table.find("initial_magnetic"), Single::refused, in_space, options);

  const auto is_neutral = [](const Species& one) { return one.charge == 0; };
  if (!problem.species.empty() && std::all_of(problem.species.begin(), problem.species.end(), is_neutral)) {
    const std::string cause = "has no effect, because no species has a charge";
    if (is_set(electric)) required(table, "external").fail(cause);
    if (is_set(field.external_magnetic)) required(table, "external_magnetic").fail(cause);
  }
}

}  // namespace vlaskew::config
