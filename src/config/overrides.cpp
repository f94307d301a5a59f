// --set KEY=VALUE.
#include <fmt/core.h>

#include <algorithm>

#include "config/respell.hpp"
#include "config/text.hpp"
#include "config/tree.hpp"
#include "vlaskew/errors.hpp"

namespace vlaskew::config {
namespace {

void mark_overridden(Node& node) {
  node.place = "--set";
  node.overridden = true;
  for (Node& child : node.children) mark_overridden(child);
}

Node parse_override(const std::string& assignment) {
  const std::string origin = "--set " + printable(assignment);
  const std::size_t equals = assignment.find('=');
  if (equals == std::string::npos || trimmed(assignment.substr(0, equals)).empty()) {
    throw InputError(origin + ": expected KEY=VALUE, such as time.end=30");
  }
  // The shell has already taken the quotes off, so a bare value may hold any character.
  std::string value = trimmed(assignment.substr(equals + 1));
  const char32_t first = from_utf8(value)[0];
  if (first != '{' && first != '[' && !is_quote(first)) value = respell_value(value);
  Node tree = parse_tree(assignment.substr(0, equals) + " = " + value, origin);
  mark_overridden(tree);
  return tree;
}

void rename_below(Node& node) {
  for (Node& child : node.children) {
    child.key = node.key_of(child.name);
    rename_below(child);
  }
}

void merge(Node& table, const Node& changes) {
  auto& entries = table.children;
  for (const Node& change : changes.children) {
    // These two say the same thing, so an override of either replaces the file's other.
    const char* rival = change.name == "temperature"     ? "thermal_speed"
                        : change.name == "thermal_speed" ? "temperature"
                                                         : nullptr;
    const auto is_rival = [&](const Node& entry) { return rival && entry.name == rival && !entry.overridden; };
    entries.erase(std::remove_if(entries.begin(), entries.end(), is_rival), entries.end());

    const auto same = [&](const Node& entry) { return lower_case(entry.name) == lower_case(change.name); };
    const auto entry = std::find_if(entries.begin(), entries.end(), same);
    if (entry == entries.end()) {
      entries.push_back(change);
    } else if (entry->kind == Node::Kind::table && change.kind == Node::Kind::table) {
      merge(*entry, change);
    } else {
      *entry = change;
    }
  }
}

bool overlaps(const Node& later, const Node& earlier) {
  if (later.kind != Node::Kind::table) return true;
  // `collisions = true` only switches on what a table then spells out.
  if (earlier.kind != Node::Kind::table) return earlier.kind != Node::Kind::boolean || earlier.number == 0;
  for (const Node& change : later.children) {
    for (const Node& entry : earlier.children) {
      if (lower_case(entry.name) == lower_case(change.name) && overlaps(change, entry)) return true;
    }
  }
  return false;
}

// Every setting of a species has a default, so a mistyped name would otherwise add a species in silence.
void refuse_accidental_species(const Node& species) {
  std::vector<std::string> names;
  for (const Node& entry : species.children) {
    if (!entry.overridden) names.push_back(printable(entry.name));
  }
  for (const Node& entry : species.children) {
    if (!entry.overridden || names.empty() || entry.kind != Node::Kind::table) continue;
    if (entry.find("charge") && (entry.find("mass") || entry.find("density"))) continue;
    entry.fail(
        fmt::format("there is no such species; did you mean \"{}\"? The file has {}. To add a species, set "
                    "its charge and its mass or density",
                    nearest(entry.name, names), joined(names)));
  }
}

}  // namespace

bool undoes(const std::string& later, const std::string& earlier) {
  return overlaps(parse_override(later), parse_override(earlier));
}

void apply_overrides(Node& root, const std::vector<std::string>& overrides) {
  for (const std::string& assignment : overrides) merge(root, parse_override(assignment));
  rename_below(root);
  if (const Node* species = root.find("species")) refuse_accidental_species(*species);
}

}  // namespace vlaskew::config
