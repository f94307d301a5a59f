#include "config/codecs.hpp"

#include <fmt/core.h>

#include "support/text.hpp"
#include "vlaskew/axes.hpp"

namespace vlaskew::config {

std::string toml_value(double value) { return fmt::format("{}", value); }
std::string toml_value(int value) { return std::to_string(value); }
std::string toml_value(bool value) { return value ? "true" : "false"; }
std::string toml_value(const std::string& text) { return toml_string(text); }

std::string toml_value(const Function& function, double number) {
  if (!function) return toml_value(number);
  return toml_string(function.text.empty() ? code_marker : function.text);
}

std::string toml_list(std::size_t count, const std::function<std::string(std::size_t)>& entry) {
  std::vector<std::string> entries;
  entries.reserve(count);
  for (std::size_t i = 0; i < count; ++i) entries.push_back(entry(i));
  return count == 1 ? entries[0] : "[" + joined(entries) + "]";
}

void read_varying(const Node& node, const ReadContext& context, Of variables, Varying& value) {
  if (node.kind == Node::Kind::string) {
    const Variables names =
        variables_of(context.document.space.dimensions(), 0, variables == Of::position_and_time);
    const Function function = as_function(node, names, context.options);
    if (function && !constant_value(function)) value.profile = function;
  }
  if (!value.profile) value.value = as_number(node);
}

void read_profile(const Node& node, const ReadContext& context, double& number, Function& profile) {
  Varying read{number, profile};
  read_varying(node, context, Of::position, read);
  number = read.value;
  profile = read.profile;
}

Entries per_velocity_axis(const Given& given, Single single) {
  const int axes = given.document().velocity_axes;
  const std::string hint = axes < 3 ? " (velocity.dimensions sets their number)" : "";
  return per_axis(given.node, axes, single, "one for each velocity axis" + hint);
}

VectorFunction read_vector(const Given& given, Of variables, Single single) {
  VectorFunction vector;
  const Node* node = given.node;
  if (node == nullptr || is_blank_text(*node)) return vector;
  const bool is_short = single == Single::along_x && node->kind == Node::Kind::array && node->children.size() == 1;
  const Entries entries = per_axis(node, is_short ? 1 : 3, single,
                                   single == Single::along_x ? "for x, y and z, or one for x" : "for x, y and z");
  const Variables names = variables_of(given.document().space.dimensions(), 0, variables == Of::position_and_time);
  const bool is_list = node->kind == Node::Kind::array || !node->children.empty();
  for (std::size_t a = 0; a < entries.size(); ++a) {
    if (entries[a]) vector[a] = as_function(*entries[a], names, given.context.options);
    // The zeros of a list only keep its other entries in place.
    if (is_list && constant_value(vector[a]) == 0.0) vector[a] = {};
  }
  return vector;
}

Written write_vector(const VectorFunction& vector, Single single) {
  if (!is_set(vector)) return {};
  const bool is_short = single == Single::along_x && !vector[1] && !vector[2];
  return toml_list(is_short ? 1 : 3, [&](auto a) { return toml_value(vector[a], 0); });
}

std::string write_given_entries(const std::vector<std::optional<double>>& values) {
  Written table;
  for (std::size_t a = 0; a < values.size(); ++a) {
    if (const std::optional<double>& value = values[a])
      table.entries.emplace_back(toml_value(*value)).name = "xyz"[a];
  }
  if (table.entries.empty()) return {};
  if (table.entries.size() < values.size()) return table.in_braces();
  return toml_list(table.entries.size(), [&](auto a) { return table.entries[a].value; });
}

void read_space_counts(const Given& given, Single single, std::array<int, 3>& counts) {
  const Entries entries = per_axis(given.node, given.document().space.dimensions(), single, each_space_axis);
  for (std::size_t a = 0; a < entries.size(); ++a) {
    if (entries[a]) counts[a] = as_count(*entries[a]);
  }
}

bool is_switched_on(const Node* node) { return node && (node->kind == Node::Kind::table || as_flag(*node)); }

}  // namespace vlaskew::config
