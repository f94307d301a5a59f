// Values with an entry for each axis.
#include <fmt/core.h>

#include <algorithm>

#include "config/schema.hpp"
#include "support/text.hpp"

namespace vlaskew::config {

std::optional<std::size_t> entry_index(const std::string& name) {
  if (name == "x" || name == "y" || name == "z") return name[0] - 'x';
  if (name.empty() || name.size() > 4 || name.find_first_not_of("0123456789") != std::string::npos) return {};
  return std::stoul(name);
}

Entries per_axis(const Node* node, int axes, Single single, const std::string& reason) {
  Entries entries(axes);
  if (node == nullptr) return entries;
  const bool is_list = node->kind == Node::Kind::array;
  const std::string wanted = fmt::format("{} {}, {}", axes, axes == 1 ? "entry" : "entries", reason);
  if (is_list && node->children.size() != entries.size()) {
    node->fail(fmt::format("needs {}; this list has {}", wanted, node->children.size()));
  }
  if (!is_list && node->kind != Node::Kind::table) {
    if (single == Single::refused) node->fail(fmt::format("needs a list of {}", wanted));
    Node value = *node;
    value.children.clear();
    std::fill_n(entries.begin(), single == Single::everywhere ? axes : 1, value);
  }
  for (const Node& child : node->children) {
    const std::optional<std::size_t> index = entry_index(child.name);
    if (!index) child.fail("unknown key; the entries of a list are x, y and z, or 0, 1 and 2");
    if (*index >= entries.size()) {
      child.fail(fmt::format("there is no such entry; the list has {}, counted from 0", wanted));
    }
    entries[*index] = child;
  }
  return entries;
}

std::vector<Node> complete(const Node& node, const Entries& entries) {
  std::vector<Node> nodes;
  for (const std::optional<Node>& entry : entries) {
    if (!entry) node.fail(fmt::format("has no entry for {}", "xyz"[nodes.size()]));
    nodes.push_back(*entry);
  }
  return nodes;
}

std::vector<Node> length_entries(const Node& space) {
  const Node& node = required(space, "length");
  std::size_t axes = node.kind == Node::Kind::array ? 0 : 1;
  for (const Node& child : node.children) axes = std::max(axes, entry_index(child.name).value_or(0) + 1);
  if (axes < 1 || axes > 3) node.fail(fmt::format("needs 1 to 3 entries, one for each space axis, not {}", axes));
  return complete(node, per_axis(&node, static_cast<int>(axes), Single::along_x, each_space_axis));
}

}  // namespace vlaskew::config
