#include "config/syntax/values.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <limits>

#include "config/syntax/constants.hpp"
#include "expression/formula.hpp"
#include "support/text.hpp"
#include "vlaskew/configuration.hpp"
#include "vlaskew/errors.hpp"

namespace vlaskew::config {
namespace {

[[noreturn]] void refuse_type(const Node& node, const std::string& wanted) {
  const std::string found[] = {"a table",
                               fmt::format("the number {}", node.number),
                               "\"" + printable(node.text) + "\"",
                               node.number != 0 ? "true" : "false",
                               "a list",
                               "a date"};
  node.fail(fmt::format("must be {}, not {}", wanted, found[static_cast<int>(node.kind)]));
}

// An override such as species.ions.mass.x=2 gives a single value an entry, which must not be ignored.
void refuse_entries(const Node& node) {
  if (node.kind == Node::Kind::table || node.kind == Node::Kind::array || node.children.empty()) return;
  node.children.front().fail(fmt::format("there is no such entry; {} is a single value", node.key));
}

}  // namespace

double as_number(const Node& node) {
  refuse_entries(node);
  // Adding zero turns -0 into 0, which is how it is written back.
  if (node.kind == Node::Kind::number) return node.number + 0.0;
  if (node.kind != Node::Kind::string) refuse_type(node, "a number");
  try {
    return evaluate_number(node.text, node.constants) + 0.0;
  } catch (const InputError& error) {
    if (!error.key().empty()) throw;  // the fault lies in a constant
    node.fail(std::string("must be a number: ") + error.what());
  }
}

int as_count(const Node& node) {
  if (node.kind != Node::Kind::number && node.kind != Node::Kind::string) refuse_type(node, "a whole number");
  const double value = as_number(node);
  if (!(std::abs(value) <= std::numeric_limits<int>::max())) {
    node.fail(fmt::format("{} is far beyond the limit", value));
  }
  // An expression, or a scan's range, may miss a whole number by round-off.
  if (std::abs(value - std::round(value)) > 1e-14 * std::abs(value)) {
    node.fail(fmt::format("must be a whole number, not {}", value));
  }
  return static_cast<int>(std::round(value));
}

bool as_flag(const Node& node) {
  refuse_entries(node);
  if (node.kind == Node::Kind::boolean) return node.number != 0;
  const std::string word = lower_case(trimmed(node.text));
  if (word == "true" || word == "yes" || word == "on") return true;
  if (word == "false" || word == "no" || word == "off") return false;
  refuse_type(node, node.row->shape == Shape::table_or_flag ? "a table, true or false" : "true or false");
}

const std::string& as_text(const Node& node) {
  refuse_entries(node);
  if (node.kind != Node::Kind::string) refuse_type(node, "a string");
  return node.text;
}

int as_choice(const Node& node, const std::vector<std::string>& words) {
  if (node.kind != Node::Kind::string) refuse_type(node, "one of " + joined(words));
  const std::string word = lower_case(trimmed(as_text(node)));
  const auto found = std::find(words.begin(), words.end(), word);
  if (found == words.end()) {
    const std::string meant = likely_word(word, words);
    node.fail(fmt::format("unknown choice \"{}\"; {}The choices are {}", printable(node.text), guess(word, words),
                          joined(words)),
              Notice::Kind::invalid_input, meant.empty() ? "" : toml_string(meant));
  }
  return static_cast<int>(found - words.begin());
}

bool is_blank_text(const Node& node) {
  return node.kind == Node::Kind::string && node.children.empty() && trimmed(node.text).empty();
}

Function as_function(const Node& node, const Variables& variables, const ReadOptions& options) {
  refuse_entries(node);
  if (node.kind != Node::Kind::number && node.kind != Node::Kind::string) refuse_type(node, "an expression");
  if (is_blank_text(node)) return {};
  if (node.text == code_marker) {
    const std::string cause = "was given as code, which a file cannot hold; supply the function again";
    if (!options.start_time) node.fail(cause);
    return {"", [key = node.key, cause](const double*, const double*, double*, std::size_t) {
              throw input::MissingFunction(key, cause);
            }};
  }
  try {
    const std::string text = node.kind == Node::Kind::number ? fmt::format("{}", node.number) : trimmed(node.text);
    return parse_function(text, variables, node.constants);
  } catch (const InputError& error) {
    if (!error.key().empty()) throw;
    node.fail(error.what());
  }
}

std::optional<double> constant_value(const Function& function) {
  const input::Formula* formula = input::formula_of(function);
  if (formula == nullptr || !formula->is_constant()) return std::nullopt;
  return input::Formula(*formula)(input::Place{});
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
    if (!index)
      child.fail("unknown key; the entries of a list are x, y and z, or 0, 1 and 2", Notice::Kind::unknown_key);
    if (*index >= entries.size()) {
      child.fail(fmt::format("there is no such entry; the list has {}, counted from 0", wanted));
    }
    entries[*index] = child;
  }
  return entries;
}

std::vector<Node> all_entries(const Node& node, const Entries& entries) {
  std::vector<Node> nodes;
  for (const std::optional<Node>& entry : entries) {
    if (!entry) node.fail(fmt::format("has no entry for {}", "xyz"[nodes.size()]), Notice::Kind::missing_key);
    nodes.push_back(*entry);
  }
  return nodes;
}

std::vector<Node> length_entries(const Node& space) {
  const Node& node = space.required("length");
  std::size_t axes = node.kind == Node::Kind::array ? 0 : 1;
  for (const Node& child : node.children) axes = std::max(axes, entry_index(child.name).value_or(0) + 1);
  if (axes < 1 || axes > 3) node.fail(fmt::format("needs 1 to 3 entries, one for each space axis, not {}", axes));
  return all_entries(node, per_axis(&node, static_cast<int>(axes), Single::along_x, each_space_axis));
}

}  // namespace vlaskew::config
