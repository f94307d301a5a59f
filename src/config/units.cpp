// [units]. Every quantity in the tree is normalised before anything else reads it.
#include "vlaskew/units.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "config/constants.hpp"
#include "config/quantity.hpp"
#include "config/schema.hpp"
#include "config/sections.hpp"
#include "config/unit_library.hpp"
#include "support/si.hpp"
#include "support/text.hpp"
#include "vlaskew/errors.hpp"
#include "vlaskew/limits.hpp"

namespace vlaskew::config {
namespace {

struct Dimension {
  std::string noun;
  std::string si;
  std::string normalised;  ///< empty where the reference plasma does not matter
  std::string example;
  std::vector<std::string> keys = {};
};

// A constant may have any of these.
const std::vector<Dimension>& dimensions() {
  static const std::vector<Dimension> all = {
      {"a pure number", "1", "", "0.5"},
      {"a length", "m", "lambda_D", "10 um", {"length"}},
      {"a time", "s", "1/omega_pe", "2 ps", {"step", "end", "every", "fields_every", "snapshot_every"}},
      {"a rate", "1/s", "omega_pe", "1e9 s^-1", {"dougherty", "bgk", "krook", "rate"}},
      {"a speed", "m/s", "v_te", "1e6 m/s", {"drift", "thermal_speed", "shift", "scale", "light_speed"}},
      {"a density", "m^-3", "n_0", "1e19 m^-3", {"density"}},
      {"a temperature", "J", "T_e", "2 keV", {"temperature"}},
      {"a mass", "kg", "m_e", "1.67e-27 kg", {"mass"}},
      {"a charge", "C", "e", "1.6e-19 C", {"charge"}},
      {"an electric field", "V/m", "T_e/(e lambda_D)", "1e6 V/m", {"external", "initial_electric"}},
      {"a magnetic field", "T", "m_e omega_pe/e", "2 T", {"external_magnetic", "initial_magnetic"}},
      {"a current density", "A/m^2", "e n_0 v_te", "1e6 A/m^2", {"external_current"}},
      {"a wavenumber", "1/m", "1/lambda_D", "2 um^-1"},
      {"a potential", "V", "T_e/e", "100 V"},
      {"a pressure", "Pa", "n_0 T_e", "1 kPa"},
      {"a charge density", "C/m^3", "e n_0", "1 C/m^3"},
      {"an acceleration", "m/s^2", "v_te omega_pe", "1e15 m/s^2"},
      {"a time on the clock", "s", "", "5 min", {"checkpoint_seconds"}}};
  return all;
}

const Dimension& dimension_of_key(const std::string& name) {
  for (const Dimension& one : dimensions()) {
    if (std::count(one.keys.begin(), one.keys.end(), name) != 0) return one;
  }
  return dimensions().front();
}

std::optional<double> size_in_si(const std::string& unit, const Dimension& dimension) {
  // A stored configuration has only these two, and so needs no database.
  if (unit == "m^-3" && dimension.si == unit) return 1;
  if (unit == "eV" && dimension.si == "J") return si::charge;
  if (unit == "pi") return std::nullopt;
  if (const auto size = size_in(unit, dimension.si)) return size;
  const auto kelvins = dimension.si == "J" ? size_in(unit, "K") : std::nullopt;
  return kelvins ? std::optional(*kelvins * si::boltzmann) : std::nullopt;
}

const Dimension* dimension_of_unit(const std::string& unit) {
  for (const Dimension& one : dimensions()) {
    if (size_in_si(unit, one)) return &one;
  }
  return nullptr;
}

class Normaliser {
 public:
  explicit Normaliser(Node& root) : root_(root), constants_(section(root, "constants")) {}

  std::optional<Units> run() {
    if (root_.find("units")) units_ = Units{read_reference("density"), read_reference("temperature")};
    for (Node& table : root_.children) {
      if (table.name == "constants") {
        for (Node& constant : table.children) convert(constant, nullptr);
      } else if (table.name != "units" && table.name != "initial") {
        convert_all(table, dimension_of_key(table.name));
      }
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

  [[noreturn]] static void refuse_unit(const Node& node, const Quantity& quantity, const Dimension* wanted) {
    const std::string unit = printable(quantity.unit);
    const std::string advice = wanted == nullptr ? "a constant may be a length, a time, a speed, a field and so on"
                               : wanted->si == "1"
                                   ? "this takes a pure number"
                                   : fmt::format("this takes {}, such as \"{}\"", wanted->noun, wanted->example);
    if (!is_unit(quantity.unit)) {
      node.fail(fmt::format("unknown unit \"{}\"; {}. Letter case counts in a unit, and it comes once, at the end",
                            unit, advice));
    }
    const Dimension* found = dimension_of_unit(quantity.unit);
    node.fail(fmt::format("\"{}\" has the wrong dimension{}; {}", unit,
                          found != nullptr ? ", that of " + found->noun : "", advice));
  }

  static void refuse_terms(const Node& node, const Quantity& quantity) {
    if (!quantity.has_terms) return;
    node.fail(
        fmt::format("a unit applies to all that is before it; write \"({}) {}\", or give each term's quantity a "
                    "name in [constants]",
                    printable(quantity.expression), printable(quantity.unit)));
  }

  /// Per cubic metre, or in electronvolts. Leaves the expression in the tree, where its constants count as used.
  double read_reference(const std::string& name) {
    const Dimension& dimension = dimension_of_key(name);
    Node& node = const_cast<Node&>(required(*root_.find("units"), name));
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

  void convert_all(Node& node, const Dimension& dimension) {
    convert(node, &dimension);
    for (Node& child : node.children) {
      // The entries of a list have the dimension of the list.
      convert_all(child, entry_index(child.name) ? dimension : dimension_of_key(child.name));
    }
  }

  void require_fitting_constant(const Node& node, const Dimension& wanted) const {
    const Node* constant = named_constant(node);
    const std::optional<Quantity> quantity = constant != nullptr ? split(*constant) : std::nullopt;
    if (!quantity || !units_ || dimension_of_unit(quantity->unit) == nullptr) return;
    if (!size_in_si(quantity->unit, wanted)) refuse_unit(node, *quantity, &wanted);
    if (wanted.normalised.empty() && wanted.si != "1") node.fail("takes no constant that has a unit");
  }

  /// With no dimension `wanted`, the unit says which it is.
  void convert(Node& node, const Dimension* wanted) const {
    if (wanted != nullptr) require_fitting_constant(node, *wanted);
    const std::optional<Quantity> quantity = split(node);
    if (!quantity) return;
    const Dimension* dimension = wanted != nullptr ? wanted : dimension_of_unit(quantity->unit);
    const std::optional<double> size = dimension != nullptr ? size_in_si(quantity->unit, *dimension) : std::nullopt;
    if (!size) {
      // The reader of expressions has the better message for these.
      if (quantity->doubtful || (!units_ && dimension_of_unit(quantity->unit) == nullptr)) return;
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
    const double unit = dimension->normalised.empty() ? 1 : si_unit(*units_, dimension->normalised).factor;
    node.text = fmt::format("({})*{}", quantity->expression, *size / unit);
    if (quantity->expression.find_first_not_of("0123456789.eE+-") != std::string::npos) return;
    // As a number, so that the reference density itself is exactly 1.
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
