#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <limits>

#include "config/schema.hpp"
#include "initial/relaxation.hpp"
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

// As after --set species.ions.mass.x=2.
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
  refuse_type(node, node.name == "exact" || node.name == "fixed" ? "true or false" : "a table, true or false");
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
    node.fail(fmt::format("unknown choice \"{}\"; {}The choices are {}", printable(node.text), guess(word, words),
                          joined(words)));
  }
  return static_cast<int>(found - words.begin());
}

bool is_blank_text(const Node& node) {
  return node.kind == Node::Kind::string && node.children.empty() && trimmed(node.text).empty();
}

Function as_function_or_code(const Node& node, const Variables& variables, const ReadOptions& options) {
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

void read(const Node& table, const std::string& name, double& value) {
  if (const Node* node = table.find(name)) value = as_number(*node);
}

void read(const Node& table, const std::string& name, int& value) {
  if (const Node* node = table.find(name)) value = as_count(*node);
}

}  // namespace vlaskew::config
