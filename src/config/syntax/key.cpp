#include "config/syntax/key.hpp"

#include <algorithm>

namespace vlaskew::config {

const Key* Key::find(std::string_view child) const {
  for (const Key& key : keys) {
    if (key.name == any_species || key.name == any_constant) return &key;
    if (key.name == child || (!child.empty() && key.alias.name == child)) return &key;
  }
  return nullptr;
}

std::vector<std::string> Key::names() const {
  std::vector<std::string> all;
  for (const Key& key : keys) {
    if (!key.alias.name.empty()) all.emplace_back(key.alias.name);
    const auto before = std::find(all.begin(), all.end(), key.listed_after.name);
    all.emplace(before == all.end() ? before : before + 1, key.name);
  }
  return all;
}

bool Key::counts_if_fixed(const Model& model) const {
  if (if_fixed != IfFixed::counts_as_source) return if_fixed == IfFixed::counts;
  return dimension == (model.field_traits().coupling == Coupling::mass ? Dimension::mass : Dimension::charge);
}

std::vector<KeyPath> keys_below(const Key& table) {
  std::vector<KeyPath> all;
  for (const Key& key : table.keys) {
    const std::string name(key.name);
    all.push_back({name, &key});
    for (const KeyPath& inner : keys_below(key)) all.push_back({name + "." + inner.path, inner.key});
  }
  return all;
}

}  // namespace vlaskew::config
