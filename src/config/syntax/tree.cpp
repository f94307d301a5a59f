// Parses TOML into the tree. No other file includes toml++.
#include "config/syntax/tree.hpp"

#include <fmt/core.h>
#include <toml++/toml.h>

#include <algorithm>
#include <map>

#include "config/syntax/lenient_toml.hpp"
#include "support/notices.hpp"
#include "support/text.hpp"
#include "vlaskew/errors.hpp"
#include "vlaskew/limits.hpp"

namespace vlaskew::config {
namespace {

std::string setting_name(std::string_view written) {
  std::string name = lower_case(trimmed(written));
  std::replace(name.begin(), name.end(), '-', '_');
  std::replace(name.begin(), name.end(), ' ', '_');
  return name;
}

void copy_value(const toml::node& value, Node& node, const std::string& origin);

/// A node without a value yet, for a key of this table.
Node named_child(const Node& table, std::string_view written) {
  Node child;
  child.name = table.row != nullptr && table.row->is_by_species() ? with_raw_bytes(written) : setting_name(written);
  child.key = table.key_of(child.name);
  if (table.row == nullptr) return child;
  child.row = table.row->find(child.name);
  if (child.row == nullptr) {
    if (entry_index(child.name)) child.row = table.row;
  } else if (!child.name.empty() && child.name == child.row->alias.name) {
    child.by_alias = true;
    child.name = child.row->name;
  }
  return child;
}

void copy_table(const toml::table& table, Node& node, const std::string& origin) {
  // toml++ sorts keys by name.
  std::multimap<toml::source_position, std::pair<std::string_view, const toml::node*>> entries;
  for (const auto& [key, value] : table) entries.emplace(key.source().begin, std::pair(key.str(), &value));

  std::map<std::string, std::string> places;
  for (const auto& [position, entry] : entries) {
    Node child = named_child(node, entry.first);
    child.place = fmt::format("{}:{}", origin, position.line);
    const Node* other = child.row != nullptr && !child.row->alias.name.empty() ? node.find(child.name) : nullptr;
    if (other != nullptr && other->by_alias != child.by_alias) {
      child.fail(fmt::format("is another name for {}, which is given at {}; keep one of them", other->given_name(),
                             other->place));
    }
    const auto [earlier, is_new] = places.emplace(lower_case(child.name), child.place);
    if (!is_new) child.fail("is given twice, in different spellings; the first is at " + earlier->second);
    copy_value(*entry.second, child, origin);
    node.children.push_back(std::move(child));
  }
}

void copy_value(const toml::node& value, Node& node, const std::string& origin) {
  if (const auto* table = value.as_table()) {
    copy_table(*table, node, origin);
  } else if (const auto* text = value.as_string()) {
    node.kind = Node::Kind::string;
    node.text = with_raw_bytes(text->get());
  } else if (const auto* integer = value.as_integer()) {
    node.kind = Node::Kind::number;
    node.number = static_cast<double>(integer->get());
  } else if (const auto* real = value.as_floating_point()) {
    node.kind = Node::Kind::number;
    node.number = real->get();
  } else if (const auto* flag = value.as_boolean()) {
    node.kind = Node::Kind::boolean;
    node.number = flag->get() ? 1 : 0;
  } else if (const auto* list = value.as_array()) {
    node.kind = Node::Kind::array;
    for (const toml::node& entry : *list) {
      Node child;
      child.name = std::to_string(node.children.size());
      child.key = node.key_of(child.name);
      child.row = node.row;
      child.place = fmt::format("{}:{}", origin, entry.source().begin.line);
      copy_value(entry, child, origin);
      node.children.push_back(std::move(child));
    }
  } else {
    node.kind = Node::Kind::date;
  }
}

/// Whether `dotted_key` is `start`, or a key within it.
bool is_within(const std::string& dotted_key, const std::string& start) {
  if (dotted_key.rfind(start, 0) != 0) return false;
  const char next = dotted_key[start.size()];
  return next == '\0' || next == '.' || next == '[';
}

std::string line_of(std::u32string_view text, std::size_t line) {
  for (; line > 1 && text.find('\n') != std::u32string_view::npos; --line) text.remove_prefix(text.find('\n') + 1);
  return printable(trimmed(to_utf8(text.substr(0, text.find('\n')))));
}

}  // namespace

const Node* Node::find(std::string_view child) const {
  const auto found = std::find_if(children.begin(), children.end(), [&](auto& node) { return node.name == child; });
  return found == children.end() ? nullptr : &*found;
}

const Node& Node::required(std::string_view child) const {
  if (const Node* found = find(child)) return *found;
  child_or_empty(child).fail("is required but missing", Notice::Kind::missing_key);
}

Node Node::child_or_empty(std::string_view child) const {
  if (const Node* found = find(child)) return *found;
  Node empty;
  empty.name = child;
  empty.key = key_of(child);
  empty.place = place;
  if (row != nullptr) empty.row = row->find(child);
  return empty;
}

std::string Node::key_of(std::string_view child) const {
  if (kind == Kind::array) return key + "[" + printable(child) + "]";
  return (key.empty() ? "" : key + ".") + (child.empty() ? "\"\"" : printable(child));
}

const Node& Node::locate(const std::string& dotted_key) const {
  for (const Node& child : children) {
    if (is_within(dotted_key, child.key)) return child.locate(dotted_key);
  }
  return *this;
}

std::string Node::as_given(const std::string& dotted_key) const {
  for (const Node& child : children) {
    const std::string start = key_of(child.name);
    if (is_within(dotted_key, start)) return child.as_given(child.key + dotted_key.substr(start.size()));
  }
  return dotted_key;
}

void fail_at(const std::string& place, const InputError& error) {
  if (place == override_place) throw InputError(in_argument(Notice::Argument::overrides, error.notice()));
  throw InputError(place, error);
}

void Node::fail(const std::string& cause, Notice::Kind error, std::string suggested) const {
  fail_at(place, InputError(key, cause, error, std::move(suggested)));
}

std::optional<std::size_t> entry_index(const std::string& name) {
  if (name == "x" || name == "y" || name == "z") return name[0] - 'x';
  if (name.empty() || name.size() > 4 || name.find_first_not_of("0123456789") != std::string::npos) return {};
  return std::stoul(name);
}

Node parse_tree(std::string_view bytes, const std::string& origin, const Key& keys, bool stored) {
  if (bytes.substr(0, 4) == "\x89HDF") {
    throw InputError(Notice{
        Notice::Kind::output_as_configuration, {}, origin + ": this is an HDF5 file, not a TOML configuration"});
  }
  if (!stored && bytes.size() > limits::file_bytes) {
    throw InputError(
        fmt::format("{}: larger than the limit of {} bytes for a configuration", origin, limits::file_bytes));
  }
  const std::u32string text = decode_file(bytes);
  Node root;
  root.place = origin;
  root.row = &keys;
  try {
    copy_table(toml::parse(standard_toml(text, origin, stored) + "\n"), root, origin);
  } catch (const toml::parse_error& error) {
    const std::size_t line = error.source().begin.line;
    throw InputError(fmt::format("{}:{}: cannot read `{}`. {}", origin, line, line_of(text, line),
                                 printable(error.description())));
  }
  return root;
}

}  // namespace vlaskew::config
