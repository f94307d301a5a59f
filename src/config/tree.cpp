// The only file that sees toml++.
#include "config/tree.hpp"

#include <fmt/core.h>
#include <toml++/toml.h>

#include <algorithm>
#include <map>

#include "config/respell.hpp"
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

void copy_table(const toml::table& table, Node& node, const std::string& origin) {
  // toml++ sorts keys by name.
  std::multimap<toml::source_position, std::pair<std::string_view, const toml::node*>> entries;
  for (const auto& [key, value] : table) entries.emplace(key.source().begin, std::pair(key.str(), &value));

  std::map<std::string, std::string> places;
  for (const auto& [position, entry] : entries) {
    Node child;
    child.name = node.key == "species" ? with_raw_bytes(entry.first) : setting_name(entry.first);
    child.key = node.key_of(child.name);
    child.place = fmt::format("{}:{}", origin, position.line);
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
      child.place = fmt::format("{}:{}", origin, entry.source().begin.line);
      copy_value(entry, child, origin);
      node.children.push_back(std::move(child));
    }
  } else {
    node.kind = Node::Kind::date;
  }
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

std::string Node::key_of(const std::string& child) const {
  if (kind == Kind::array) return key + "[" + printable(child) + "]";
  return (key.empty() ? "" : key + ".") + (child.empty() ? "\"\"" : printable(child));
}

const Node& Node::locate(const std::string& dotted_key) const {
  for (const Node& child : children) {
    if (dotted_key.rfind(child.key, 0) != 0) continue;
    const char next = dotted_key[child.key.size()];
    if (next == '\0' || next == '.' || next == '[') return child.locate(dotted_key);
  }
  return *this;
}

void fail_at(const std::string& place, const InputError& error) {
  if (place == override_place) throw InputError(in_argument(Notice::Argument::overrides, error.notice()));
  throw InputError(place, error);
}

void Node::fail(const std::string& cause) const { fail_at(place, InputError(key, cause)); }

Node parse_tree(std::string_view bytes, const std::string& origin, bool stored) {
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
  try {
    copy_table(toml::parse(respell(text, origin, stored) + "\n"), root, origin);
  } catch (const toml::parse_error& error) {
    const std::size_t line = error.source().begin.line;
    throw InputError(fmt::format("{}:{}: cannot read `{}`. {}", origin, line, line_of(text, line),
                                 printable(error.description())));
  }
  return root;
}

}  // namespace vlaskew::config
