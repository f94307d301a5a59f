#include <fmt/core.h>

#include <algorithm>
#include <map>

#include "config/schema.hpp"
#include "support/text.hpp"
#include "vlaskew/errors.hpp"
#include "vlaskew/limits.hpp"

namespace vlaskew::config {
namespace {

const std::map<std::string, std::vector<std::string>> tables = {
    {"",
     {"formulation", "accuracy", "constants", "units", "space", "velocity", "time", "solver", "species", "field",
      "conservation", "initial", "output"}},
    {"units", {"density", "temperature"}},
    {"space", {"length", "points", "order"}},
    {"velocity", {"dimensions"}},
    {"time", {"step", "end", "integrator"}},
    {"solver", {"tolerance", "preconditioner", "restart", "history"}},
    {"species.NAME",
     {"charge", "mass", "density", "drift", "thermal_speed", "temperature", "modes", "perturbation", "distribution",
      "shift", "scale", "collisions", "adapt", "noise", "dougherty", "bgk", "krook", "fixed"}},
    {"species.NAME.perturbation", {"amplitude", "mode", "phase"}},
    {"species.NAME.noise", {"amplitude", "seed", "modes"}},
    {"species.NAME.collisions", {"rate", "power"}},
    {"species.NAME.adapt", {"tolerance"}},
    {"field",
     {"model", "light_speed", "external", "external_magnetic", "external_current", "initial_electric",
      "initial_magnetic"}},
    {"conservation", {"exact"}},
    {"initial", {"file"}},
    {"output", {"every", "fields_every", "snapshot_every", "checkpoint_seconds"}}};

// What the paper and other codes call things.
const std::map<std::string, std::string> other_names = {{"dt", "step"},
                                                        {"tmax", "end"},
                                                        {"t_max", "end"},
                                                        {"t_end", "end"},
                                                        {"nx", "points"},
                                                        {"nv", "modes"},
                                                        {"l", "length"},
                                                        {"q", "charge"},
                                                        {"m", "mass"},
                                                        {"u", "shift"},
                                                        {"alpha", "scale"},
                                                        {"nu", "rate"},
                                                        {"vth", "thermal_speed"},
                                                        {"grid", "space"},
                                                        {"velocity", "drift"},
                                                        {"epsilon", "amplitude"},
                                                        {"method", "integrator"},
                                                        {"c", "light_speed"},
                                                        {"b", "external_magnetic"},
                                                        {"b0", "external_magnetic"},
                                                        {"lbo", "dougherty"},
                                                        {"static", "fixed"},
                                                        {"parameters", "constants"}};

bool contains(const std::vector<std::string>& names, const std::string& name) {
  return std::find(names.begin(), names.end(), name) != names.end();
}

[[noreturn]] void refuse_unknown(const Node& node, const std::vector<std::string>& known) {
  const auto other = other_names.find(node.name);
  const std::string name = other == other_names.end() ? node.name : other->second;
  if (edit_distance(name, nearest(name, known)) > 1) {
    for (const auto& [path, names] : tables) {
      if (path == "units" || !contains(names, name)) continue;
      node.fail(path.empty() ? fmt::format("unknown key here; \"{}\" belongs at the top, before any [table]", name)
                             : fmt::format("unknown key here; did you mean {}.{}?", path, name));
    }
  }
  node.fail(fmt::format("unknown key; {}Known here: {}", guess(name, known), joined(known)));
}

void check_table(const Node& table, const std::string& path);

void check_species(const Node& all) {
  if (all.kind != Node::Kind::table) all.fail("each species is a table with a name, such as [species.electrons]");
  if (all.children.size() > limits::species) {
    all.fail(fmt::format("there are {}; the limit is {}", all.children.size(), limits::species));
  }
  for (const Node& species : all.children) {
    if (species.kind != Node::Kind::table) {
      species.fail(
          fmt::format("a setting needs its species' name, as in species.electrons.{}", printable(species.name)));
    }
    if (species.name.empty() || species.name.size() > limits::name_length || !is_plain(species.name)) {
      species.fail(fmt::format("a name must be 1 to {} bytes of plain text", limits::name_length));
    }
    // A species could have these names before they were settings.
    if (contains(tables.at("species.NAME"), species.name) &&
        !contains({"noise", "dougherty", "bgk", "krook", "fixed"}, species.name)) {
      species.fail(fmt::format("this is a setting, not a name; write species.NAME.{}", species.name));
    }
    check_table(species, "species.NAME");
  }
}

void check_table(const Node& table, const std::string& path) {
  const std::vector<std::string>& known = tables.at(path);
  if (table.name == "perturbation" && table.kind == Node::Kind::array) {
    for (const Node& entry : table.children) check_table(entry, path);
    return;
  }
  if (table.kind != Node::Kind::table) {
    // These may also be true or false.
    if (path != "species.NAME.perturbation" && path.rfind("species.NAME.", 0) == 0) return;
    table.fail(
        fmt::format("must be a table, such as {{ {} = ... }}; its keys are {}", known.front(), joined(known)));
  }
  for (const Node& child : table.children) {
    if (!contains(known, child.name)) refuse_unknown(child, known);
    const std::string child_path = path.empty() ? child.name : path + "." + child.name;
    if (child_path == "species") check_species(child);
    if (child_path == "constants" && child.kind != Node::Kind::table) {
      child.fail("must be a table, such as { k = 0.5 }");
    }
    if (tables.count(child_path) != 0) check_table(child, child_path);
  }
}

}  // namespace

void check_keys(const Node& root) { check_table(root, ""); }

Node section(const Node& parent, const std::string& name) {
  if (const Node* found = parent.find(name)) return *found;
  Node empty;
  empty.name = name;
  empty.key = parent.key_of(name);
  empty.place = parent.place;
  return empty;
}

const Node& required(const Node& table, const std::string& name) {
  if (const Node* found = table.find(name)) return *found;
  fail_at(table.place, InputError(table.key_of(name), "is required but missing"));
}

}  // namespace vlaskew::config
