#include "config/rows.hpp"

#include <fmt/core.h>

#include "support/text.hpp"

namespace vlaskew::config {

Given look_up(const Key& key, const Node& table, const ReadContext& context) {
  const Node* node = key.by_default.required ? &table.required(key.name) : table.find(key.name);
  std::optional<Request>& request = context.document.request;
  if (request && key.chosen_by.flag != nullptr) (*request).*key.chosen_by.flag = node == nullptr;
  return {node, table, key.name, context};
}

bool is_written(const Key& key, const Document& document) {
  if (document.request && key.chosen_by.flag != nullptr && (*document.request).*key.chosen_by.flag) return false;
  return key.written_if.condition == nullptr || key.written_if.condition(document);
}

void Written::add(const Key& key, Written entry) {
  const bool is_default = entry.value == key.by_default.value && !key.by_default.always_written;
  if (entry.entries.empty() && (entry.value.empty() || is_default)) return;
  entry.name = key.name;
  if (entry.remark.empty()) entry.remark = key.remark.text;
  entries.push_back(std::move(entry));
}

std::string Written::in_braces() const {
  std::vector<std::string> pairs;
  pairs.reserve(entries.size());
  for (const Written& entry : entries)
    pairs.push_back(entry.name + " = " + (entry.value.empty() ? entry.in_braces() : entry.value));
  return "{ " + joined(pairs) + " }";
}

std::string Written::as_lines(const std::string& path) const {
  const auto end_of_line = [](const Written& one) {
    return one.remark.empty() ? "\n" : fmt::format("  # {}\n", one.remark);
  };
  std::string values, tables;
  for (const Written& entry : entries) {
    if (entry.value.empty()) {
      tables += entry.as_lines(path.empty() ? entry.name : path + "." + entry.name);
    } else {
      values += entry.name + " = " + entry.value + end_of_line(entry);
    }
  }
  // A table that holds only tables, as [species] does, needs no header of its own.
  const bool has_header = !path.empty() && !values.empty();
  return (has_header ? "\n[" + path + "]" + end_of_line(*this) : "") + values + tables;
}

}  // namespace vlaskew::config
