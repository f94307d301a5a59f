#include "config/syntax/constants.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "config/syntax/values.hpp"
#include "expression/expression.hpp"
#include "support/text.hpp"
#include "vlaskew/limits.hpp"

namespace vlaskew::config {
namespace {

void bind_tree(Node& node, Constants* constants) {
  node.constants = constants;
  for (Node& child : node.children) bind_tree(child, constants);
}

void check_constant_name(const Node& node) {
  const std::string& name = node.name;
  if (name.empty() || name.size() > limits::name_length || (name[0] >= '0' && name[0] <= '9') ||
      name.find_first_not_of("abcdefghijklmnopqrstuvwxyz0123456789_") != std::string::npos) {
    node.fail(fmt::format("a constant's name has up to {} letters a to z, digits and _, and starts with no digit",
                          limits::name_length));
  }
  if (variables_of(3, 3, true).count(name) != 0 || name == "pi" || name == "e") {
    node.fail(
        fmt::format("\"{0}\" already has a meaning in expressions, which ignore letter case; choose another "
                    "name, such as {0}0",
                    name));
  }
}

}  // namespace

Constants::Constants(Node& root, bool with_lengths) {
  bind_tree(root, this);
  const Node table = root.child_or_empty("constants");
  if (table.children.size() > limits::constants) {
    table.fail(fmt::format("there are {}; the limit is {}", table.children.size(), limits::constants));
  }
  for (const Node& node : table.children) {
    check_constant_name(node);
    entries_.push_back({node.name, node});
  }
  if (!with_lengths) return;
  const std::vector<Node> lengths = length_entries(root.child_or_empty("space"));
  for (std::size_t a = 0; a < lengths.size(); ++a) entries_.push_back({{'l', "xyz"[a]}, lengths[a], true});
}

Constants::Entry* Constants::find(const std::string& name) {
  const auto found =
      std::find_if(entries_.begin(), entries_.end(), [&](auto& entry) { return entry.name == name; });
  return found != entries_.end() ? &*found : nullptr;
}

// Depth first, without recursion: a chain may be as long as there are constants.
double Constants::evaluate(Entry& wanted) {
  struct Link {
    Entry* entry;
    std::vector<std::string> needs;
  };
  std::vector<Link> chain;
  const auto descend = [&](Entry* entry) {
    if (entry == nullptr || entry->value) return;
    auto link = std::find_if(chain.begin(), chain.end(), [&](const Link& one) { return one.entry == entry; });
    if (link == chain.end()) return chain.push_back({entry, names_in(entry->node.text)});
    std::string cycle;
    for (; link != chain.end(); ++link) cycle += link->entry->name + " needs ";
    entry->node.fail("depends on itself, in a cycle: " + printable(cycle + entry->name));
  };
  for (descend(&wanted); !chain.empty();) {
    auto& [entry, needs] = chain.back();
    if (!needs.empty()) {
      Entry* const needed = find(needs.back());
      needs.pop_back();
      descend(needed);
      continue;
    }
    const double value = as_number(entry->node);
    if (!std::isfinite(value)) entry->node.fail("must be finite");
    entry->value = value;
    chain.pop_back();
  }
  return wanted.value.value_or(0);
}

std::optional<double> Constants::value_of(const std::string& name) {
  Entry* const entry = find(name);
  return entry != nullptr ? std::optional(evaluate(*entry)) : std::nullopt;
}

bool Constants::defines(const std::string& name) const {
  return std::any_of(entries_.begin(), entries_.end(),
                     [&](const Entry& entry) { return entry.name == name && !entry.is_length; });
}

void Constants::list(std::vector<std::string>& names) const {
  for (const Entry& entry : entries_) {
    if (!entry.is_length || !defines(entry.name)) names.push_back(entry.name);
  }
}

void Constants::refuse_unused_overrides() const {
  for (const Entry& entry : entries_) {
    if (entry.is_length || entry.value || !entry.node.overridden) continue;
    std::vector<std::string> used;
    for (const Entry& other : entries_) {
      if (!other.is_length && other.value) used.push_back(other.name);
    }
    entry.node.fail("has no effect, because no expression uses it" +
                    (used.empty() ? "" : "; those in use are " + printable(joined(used))));
  }
}

std::vector<std::pair<std::string, double>> Constants::values() {
  std::vector<std::pair<std::string, double>> result;
  for (Entry& entry : entries_) {
    if (!entry.is_length) result.emplace_back(entry.name, evaluate(entry));
    if (!entry.is_length || !defines(entry.name)) continue;
    const double length = evaluate(entry), constant = *value_of(entry.name);
    if (std::abs(length - constant) > 1e-14 * std::abs(length)) {
      entry.node.fail(
          fmt::format("is {}, but constants.{}, the name of this length, is {}", length, entry.name, constant));
    }
  }
  return result;
}

}  // namespace vlaskew::config
