// Overrides: assignments KEY=VALUE that change the tree of a file before it is read.
#include <fmt/core.h>

#include <algorithm>

#include "config/syntax/lenient_toml.hpp"
#include "config/syntax/tree.hpp"
#include "support/text.hpp"
#include "vlaskew/errors.hpp"

namespace vlaskew::config {
namespace {

void mark_overridden(Node& node) {
  node.place = override_place;
  node.overridden = true;
  for (Node& child : node.children) mark_overridden(child);
}

// points[1] becomes points.1.
std::string dotted(const std::string& key) {
  std::string result;
  bool quoted = false;
  for (const char character : key) {
    if (character == '"' || character == '\'') quoted = !quoted;
    if (quoted || character != ']') result += !quoted && character == '[' ? '.' : character;
  }
  return result;
}

Node parse_override(const std::string& assignment, const Key& keys) try {
  const std::string origin = printable(assignment);
  const std::size_t equals = assignment.find('=');
  if (equals == std::string::npos || trimmed(assignment.substr(0, equals)).empty()) {
    throw InputError(origin + ": expected KEY=VALUE, such as time.end=30");
  }
  // The shell has already taken the quotes off, so a bare value may hold any character.
  std::string value = trimmed(assignment.substr(equals + 1));
  const char32_t first = from_utf8(value)[0];
  if (first != '{' && first != '[' && !is_quote(first)) value = standard_toml_value(value);
  Node tree = parse_tree(dotted(assignment.substr(0, equals)) + " = " + value, origin, keys);
  mark_overridden(tree);
  return tree;
} catch (const InputError& error) {
  fail_at(std::string(override_place), error);
}

// A merge can turn a table into a list, which changes the dotted keys below it.
void update_keys_below(Node& node) {
  for (Node& child : node.children) {
    child.key = node.key_of(child.given_name());
    update_keys_below(child);
  }
}

/// Whether it sets entries of a list, as in points.y=32.
bool names_entries(const Node& change) {
  return change.kind == Node::Kind::table && !change.children.empty() &&
         std::all_of(change.children.begin(), change.children.end(),
                     [](const Node& child) { return entry_index(child.name).has_value(); });
}

bool same_key(const Node& parent, const Node& one, const Node& other) {
  const bool by_index = !(parent.row != nullptr && parent.row->is_by_species()) && entry_index(one.name);
  return by_index ? entry_index(one.name) == entry_index(other.name)
                  : lower_case(one.name) == lower_case(other.name);
}

/// Whether these are two keys for one setting, as temperature and thermal_speed are.
bool are_alternatives(const Node& one, const Node& other) {
  if (one.row == nullptr || other.row == nullptr) return false;
  const auto replaces = [](const Key& key, const Key& old) {
    return !old.name.empty() && key.instead_of.name == old.name;
  };
  return replaces(*one.row, *other.row) || replaces(*other.row, *one.row);
}

void merge(Node& table, const Node& changes);

void change_value(Node& value, const Node& change) {
  const bool by_entry = names_entries(change);
  const bool may_be_list =
      value.row != nullptr && value.row->shape == Shape::table_or_list && !entry_index(value.name);
  if (by_entry && may_be_list && value.kind == Node::Kind::table) {
    Node first = value;
    first.name = "0";
    value.kind = Node::Kind::array;
    value.children.assign(first.children.empty() ? 0 : 1, first);
  }
  const bool holds_tables =
      value.kind == Node::Kind::array && !value.children.empty() && value.children[0].kind == Node::Kind::table;
  if (by_entry || (change.kind == Node::Kind::table && value.kind == Node::Kind::table)) {
    merge(value, change);
  } else if (change.kind == Node::Kind::table && holds_tables) {
    if (value.children.size() > 1) {
      change.fail(fmt::format("is a list of {}; say which, from {}[0] on, or give a whole list in [ ]",
                              value.children.size(), printable(change.name)));
    }
    merge(value.children[0], change);
  } else {
    value = change;
  }
}

void merge(Node& table, const Node& changes) {
  auto& entries = table.children;
  for (Node change : changes.children) {
    const auto is_replaced = [&](const Node& entry) {
      return !entry.overridden && are_alternatives(entry, change);
    };
    if (!names_entries(change))
      entries.erase(std::remove_if(entries.begin(), entries.end(), is_replaced), entries.end());

    if (const auto index = entry_index(change.name); index && table.kind == Node::Kind::array) {
      if (*index > entries.size()) {
        change.fail(fmt::format("there is no such entry; the list has {}, counted from 0", entries.size()));
      }
      change.name = std::to_string(*index);
    }
    const auto same = [&](const Node& entry) { return same_key(table, entry, change); };
    auto entry = std::find_if(entries.begin(), entries.end(), same);
    if (entry == entries.end()) {
      entry = entries.insert(entry, change);
      entry->children.clear();
    }
    entry->by_alias = change.by_alias;
    change_value(*entry, change);
  }
}

bool overlaps(const Node& later, const Node& earlier) {
  if (later.kind != Node::Kind::table) return true;
  // `noise=true` only switches on what `noise.seed=2` then spells out, so nothing is undone.
  if (earlier.kind != Node::Kind::table) return earlier.kind != Node::Kind::boolean || earlier.number == 0;
  for (const Node& change : later.children) {
    for (const Node& entry : earlier.children) {
      if (same_key(later, entry, change) && overlaps(change, entry)) return true;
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
    const std::string meant = likely_word(entry.name, names);
    entry.fail(fmt::format("there is no such species; {}The file has {}. To add a species, set "
                           "its charge and its mass or density",
                           guess(entry.name, names), joined(names)),
               Notice::Kind::unknown_key, meant.empty() ? "" : species.key_of(meant));
  }
}

}  // namespace

bool overrides_overlap(const std::string& later, const std::string& earlier, const Key& keys) {
  return overlaps(parse_override(later, keys), parse_override(earlier, keys));
}

void apply_overrides(Node& root, const std::vector<std::string>& overrides) {
  for (const std::string& assignment : overrides) merge(root, parse_override(assignment, *root.row));
  update_keys_below(root);
  if (const Node* species = root.find("species")) refuse_accidental_species(*species);
}

}  // namespace vlaskew::config
