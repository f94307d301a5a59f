// Turns each quantity in the tree that ends in a unit into its normalised value, before anything else reads it.
#include "vlaskew/units.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "config/quantity.hpp"
#include "config/stages.hpp"
#include "config/syntax/constants.hpp"
#include "config/syntax/values.hpp"
#include "config/unit_library.hpp"
#include "support/si.hpp"
#include "support/text.hpp"
#include "vlaskew/errors.hpp"
#include "vlaskew/limits.hpp"

namespace vlaskew::config {
namespace {

std::optional<double> size_in_si(const std::string& unit, const DimensionTraits& dimension) {
  // A stored configuration has only these two units, so it can be read without the database of units.
  if (unit == "m^-3" && dimension.si == unit) return 1;
  if (unit == "eV" && dimension.si == "J") return si::charge;
  if (unit == "pi") return std::nullopt;
  if (const auto size = size_in(unit, std::string(dimension.si))) return size;
  const auto kelvins = dimension.si == "J" ? size_in(unit, "K") : std::nullopt;
  return kelvins ? std::optional(*kelvins * si::boltzmann) : std::nullopt;
}

const DimensionTraits* dimension_of_unit(const std::string& unit) {
  for (const DimensionTraits& one : dimension_table) {
    if (size_in_si(unit, one)) return &one;
  }
  return nullptr;
}

class Normaliser {
 public:
  explicit Normaliser(Node& root) : root_(root), constants_(root.child_or_empty("constants")) {}

  std::optional<Units> run() {
    if (root_.find("units")) units_ = Units{read_reference("density"), read_reference("temperature")};
    for (Node& table : root_.children) {
      if (table.name != "units") convert_all(table);
    }
    return units_;
  }

 private:
  [[nodiscard]] std::optional<Quantity> split(const Node& node) const {
    if (node.kind != Node::Kind::string || node.text.size() > limits::expression_length) return std::nullopt;
    return split_quantity(node.text, [&](const std::string& name) {
      return constants_.find(name) || known_functions().count(name) != 0 || variables_.count(name) != 0 ||
             name == "pi" || name == "e" || name == "lx" || name == "ly" || name == "lz";
    });
  }

  /// The constant that is all of the node's text, if there is one.
  [[nodiscard]] const Node* named_constant(const Node& node) const {
    return node.kind == Node::Kind::string ? constants_.find(lower_case(trimmed(node.text))) : nullptr;
  }

  [[noreturn]] static void refuse_unit(const Node& node, const Quantity& quantity, const DimensionTraits* wanted) {
    const std::string unit = printable(quantity.unit);
    const std::string advice = wanted == nullptr ? "a constant may be a length, a time, a speed, a field and so on"
                               : wanted->si == "1"
                                   ? "this takes a pure number"
                                   : fmt::format("this takes {}, such as \"{}\"", wanted->noun, wanted->example);
    if (!is_unit(quantity.unit)) {
      node.fail(fmt::format("unknown unit \"{}\"; {}. Letter case counts in a unit, and it comes once, at the end",
                            unit, advice));
    }
    const DimensionTraits* found = dimension_of_unit(quantity.unit);
    node.fail(fmt::format("\"{}\" has the wrong dimension{}; {}", unit,
                          found != nullptr ? fmt::format(", that of {}", found->noun) : "", advice));
  }

  static void refuse_terms(const Node& node, const Quantity& quantity) {
    if (!quantity.has_terms) return;
    node.fail(
        fmt::format("a unit applies to all that is before it; write \"({}) {}\", or give each term's quantity a "
                    "name in [constants]",
                    printable(quantity.expression), printable(quantity.unit)));
  }

  /// The density per cubic metre, or the temperature in electronvolts. The node keeps the expression without its
  /// unit, so that the constants in it can later be marked as used.
  double read_reference(const std::string& name) {
    Node& node = const_cast<Node&>(root_.required("units").required(name));
    const DimensionTraits& dimension = traits_of(node.row->dimension);
    const Node* constant = named_constant(node);
    const std::optional<Quantity> quantity = split(constant != nullptr ? *constant : node);
    if (!quantity) node.fail(fmt::format("needs its unit, as in \"{}\"", dimension.example));
    const std::optional<double> size = size_in_si(quantity->unit, dimension);
    if (!size) refuse_unit(node, *quantity, &dimension);
    refuse_terms(node, *quantity);
    if (constant == nullptr) node.text = quantity->expression;

    Node plain;
    plain.children = {constants_, node};
    plain.children[1].text = quantity->expression;
    const Constants constants(plain, false);
    const double value = as_number(plain.children[1]) * (name == "density" ? *size : *size / si::charge);
    if (!(value >= 1e-12 && value <= 1e40)) {
      node.fail(fmt::format("must be from 1e-12 to 1e40 {}, not {}", name == "density" ? "m^-3" : "eV", value));
    }
    return value;
  }

  void convert_all(Node& node) {
    const Dimension dimension = node.row != nullptr ? node.row->dimension : Dimension::number;
    if (dimension == Dimension::text) return;
    if (dimension == Dimension::any) return convert(node, nullptr);
    convert(node, &traits_of(dimension));
    for (Node& child : node.children) convert_all(child);
  }

  void require_fitting_constant(const Node& node, const DimensionTraits& wanted) const {
    const Node* constant = named_constant(node);
    const std::optional<Quantity> quantity = constant != nullptr ? split(*constant) : std::nullopt;
    if (!quantity || !units_ || dimension_of_unit(quantity->unit) == nullptr) return;
    if (!size_in_si(quantity->unit, wanted)) refuse_unit(node, *quantity, &wanted);
    if (wanted.normalised.empty() && wanted.si != "1") node.fail("takes no constant that has a unit");
  }

  /// If `wanted` is null, the node may have any dimension, and its unit says which.
  void convert(Node& node, const DimensionTraits* wanted) const {
    if (wanted != nullptr) require_fitting_constant(node, *wanted);
    const std::optional<Quantity> quantity = split(node);
    if (!quantity) return;
    const DimensionTraits* dimension = wanted != nullptr ? wanted : dimension_of_unit(quantity->unit);
    const std::optional<double> size = dimension != nullptr ? size_in_si(quantity->unit, *dimension) : std::nullopt;
    if (!size) {
      // The reader of expressions has the better message for these.
      if (quantity->may_be_typo || (!units_ && dimension_of_unit(quantity->unit) == nullptr)) return;
      refuse_unit(node, *quantity, wanted);
    }
    if (!units_ && !dimension->normalised.empty()) {
      node.fail(
          fmt::format("\"{}\" has a unit, which needs a reference plasma; add {}, or give a bare number in "
                      "units of {}",
                      printable(node.text), units_example, dimension->normalised));
    }
    refuse_terms(node, *quantity);
    node.had_unit = true;
    const double unit =
        dimension->normalised.empty() ? 1 : si_unit(*units_, std::string(dimension->normalised)).factor;
    node.text = fmt::format("({})*{}", quantity->expression, *size / unit);
    if (quantity->expression.find_first_not_of("0123456789.eE+-") != std::string::npos) return;
    // A plain number is converted here, in the order that makes the reference density itself exactly 1.
    Node number = node;
    number.children.clear();
    number.text = quantity->expression;
    node.number = as_number(number) * *size / unit;
    node.kind = Node::Kind::number;
    node.text.clear();
  }

  Node& root_;
  const Node constants_;  ///< as they were written
  const Variables variables_ = variables_of(3, 3, true);
  std::optional<Units> units_;
};

}  // namespace

std::optional<Units> normalise_quantities(Node& root) { return Normaliser(root).run(); }

}  // namespace vlaskew::config
