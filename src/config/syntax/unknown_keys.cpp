// Checks the tree against the table of keys, and gives spelling hints.
#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <set>

#include "config/syntax/tree.hpp"
#include "support/text.hpp"
#include "vlaskew/limits.hpp"

namespace vlaskew::config {
namespace {

// No species may have these names, so that [species.perturbation] is known for a mistake. The list never grows,
// because a file may already use the name of a newer key for a species.
constexpr std::array<std::string_view, 13> reserved_species_names = {
    "charge",       "mass",         "density", "drift", "thermal_speed", "temperature", "modes",
    "perturbation", "distribution", "shift",   "scale", "collisions",    "adapt"};

/// The name of the key that other codes call `word`, or else the word itself.
std::string translated(const std::string& word, const std::vector<KeyPath>& all) {
  if (word.empty() || word.find(' ') != std::string::npos) return word;
  for (const auto& [path, key] : all) {
    if (fmt::format(" {} ", key->hints.names).find(" " + word + " ") != std::string::npos)
      return std::string(key->name);
  }
  return word;
}

/// The path of the first table, by the alphabet but with the walls last, that has a key of this name. It is empty
/// for the top level.
std::optional<std::string> table_with(const std::string& name, const Key& top, const std::vector<KeyPath>& all) {
  if (top.find(name) != nullptr) return "";
  std::set<std::pair<bool, std::string>> tables;
  for (const auto& [path, table] : all) {
    const Key* key = table->find(name);
    // A stray density or temperature is more likely meant for a species than for the reference plasma.
    if (key != nullptr && key->name != any_species && key->name != any_constant && path != "units")
      tables.emplace(path.rfind("boundary.", 0) == 0, path);
  }
  return tables.empty() ? std::nullopt : std::optional(tables.begin()->second);
}

[[noreturn]] void refuse_unknown(const Node& node, const Node& table, const Key& top) {
  constexpr auto kind = Notice::Kind::unknown_key;
  const std::vector<KeyPath> all = keys_below(top);
  const std::vector<std::string> known = table.row->names();
  const std::string name = translated(node.name, all);
  if (edit_distance(name, nearest(name, known)) > 1) {
    if (const std::optional<std::string> path = table_with(name, top, all)) {
      if (path->empty())
        node.fail(fmt::format("unknown key here; \"{}\" belongs at the top, before any [table]", name), kind, name);
      node.fail(fmt::format("unknown key here; did you mean {}.{}?", *path, name), kind, *path + "." + name);
    }
  }
  const std::string meant = likely_word(name, known);
  node.fail(fmt::format("unknown key; {}Known here: {}", guess(name, known), joined(known)), kind,
            meant.empty() ? "" : table.key_of(meant));
}

void check_species_name(const Node& species) {
  if (species.kind != Node::Kind::table) {
    const std::string meant = "species.electrons." + printable(species.name);
    species.fail("a setting needs its species' name, as in " + meant, Notice::Kind::unknown_key, meant);
  }
  if (species.name.empty() || species.name.size() > limits::name_length || !is_plain(species.name)) {
    species.fail(fmt::format("a name must be 1 to {} bytes of plain text", limits::name_length));
  }
  if (std::count(reserved_species_names.begin(), reserved_species_names.end(), species.name) != 0) {
    const std::string meant = "species.NAME." + species.name;
    species.fail("this is a setting, not a name; write " + meant, Notice::Kind::unknown_key, meant);
  }
}

void check_table(const Node& table, const Key& top);

void check_species(const Node& all, const Key& top) {
  if (all.kind != Node::Kind::table) all.fail("each species is a table with a name, such as [species.electrons]");
  if (all.children.size() > limits::species) {
    all.fail(fmt::format("there are {}; the limit is {}", all.children.size(), limits::species));
  }
  for (const Node& species : all.children) {
    check_species_name(species);
    check_table(species, top);
  }
}

void check_node(const Node& node, const Key& top) {
  const Shape shape = node.row->shape;
  if (node.key == "species") {
    check_species(node, top);
  } else if (shape == Shape::table_or_list && node.kind == Node::Kind::array) {
    for (const Node& entry : node.children) check_table(entry, top);
  } else if (shape != Shape::value && (shape != Shape::table_or_flag || node.kind == Node::Kind::table)) {
    check_table(node, top);
  }
}

void check_table(const Node& table, const Key& top) {
  if (table.kind != Node::Kind::table) {
    const std::vector<std::string> known = table.row->names();
    if (known[0] == any_species && table.row->keys[0].shape == Shape::value)
      table.fail("must hold a number for each species, such as { ions = 0.05 }");
    if (known[0] == any_species)
      table.fail("must hold a table for each species, such as { electrons = { density = 1 } }");
    if (known[0] == any_constant) table.fail("must be a table, such as { k = 0.5 }");
    table.fail(fmt::format("must be a table, such as {{ {} = ... }}; its keys are {}", known[0], joined(known)));
  }
  for (const Node& child : table.children) {
    if (table.row->find(child.name) == nullptr) refuse_unknown(child, table, top);
    check_node(child, top);
  }
}

}  // namespace

void refuse_unknown_keys(const Node& root) { check_table(root, *root.row); }

}  // namespace vlaskew::config
