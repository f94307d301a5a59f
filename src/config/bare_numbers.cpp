// Bare numbers are normalised, but some look as though they were meant in SI. A key's row names the sign of that.
#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <functional>

#include "config/stages.hpp"
#include "config/syntax/constants.hpp"
#include "support/si.hpp"

namespace vlaskew::config {
namespace {

/// `species` is the one in whose table the value stands, or else a default one.
bool looks_like_si(SiIf sign, double value, const Model& model, const Model::Species& species) {
  const double size = std::abs(value);
  switch (sign) {
    case SiIf::never:
      return false;
    case SiIf::particle_mass:
      return value > 1e-32 && value < 1e-22;
    case SiIf::particle_charge:
      return size > 1e-19 && size < 1e-16;
    case SiIf::huge_density:
      // A tracer, or a species too heavy to respond, may have any density.
      return value >= 1e10 && value <= 1e40 && std::pow(model.coupling(species), 2) * value / species.mass >= 1e6;
    case SiIf::tiny_length:
      return value < (model.units ? 0.1 : 1e-3);
    case SiIf::tiny_time:
      return value != 0 && size < 1e-6;
    case SiIf::light_speed:
      return std::abs(value / si::light_speed - 1) < 0.01;
    case SiIf::huge_spread:
    case SiIf::huge_drift:
      return size > 1e4;
    case SiIf::huge_temperature:
      return value > (model.units ? 99.0 : 499.0);
    case SiIf::huge_rate:
      return value > 1e6 && value * std::abs(model.time.end) > 1e7;
  }
  return false;
}

bool is_error(SiIf sign) { return sign <= SiIf::huge_density; }

/// The node itself, or its entry along x. Null if it lists only other axes.
const Node* first_entry(const Node& node) {
  for (const Node& child : node.children) {
    if (entry_index(child.name) == 0U) return &child;
  }
  return node.kind == Node::Kind::table || node.kind == Node::Kind::array ? nullptr : &node;
}

/// Nothing for a profile, or for a value that switches the key off.
std::optional<double> number_in(const Node& entry) {
  if (entry.kind == Node::Kind::number) return entry.number;
  if (entry.kind != Node::Kind::string) return std::nullopt;
  try {
    return evaluate_number(entry.text, entry.constants);
  } catch (const InputError&) {
    return std::nullopt;
  }
}

/// Appends the nodes below a table whose rows name a sign of SI, apart from those of the species.
void collect_candidates(const Node& table, std::vector<const Node*>& found) {
  for (const Node& node : table.children) {
    if (node.row == nullptr || node.key == "species") continue;
    if (node.row->si_if != SiIf::never) {
      found.push_back(&node);
    } else {
      collect_candidates(node, found);
    }
  }
}

struct Suspect {
  const Node* node;
  std::string cause;
  std::string suggested;
};

/// The values that look like SI: those that are errors, or else those that draw a warning.
std::vector<Suspect> find_suspects(const ReadContext& context, bool errors) {
  const Model& model = context.document;
  std::vector<Suspect> suspects;
  // Gravity has units of its own, and no reference plasma to convert from.
  if (model.field_traits().coupling == Coupling::mass) return suspects;

  const auto search = [&](const Node& table, const Model::Species& species, bool is_fixed) {
    std::vector<const Node*> nodes;
    collect_candidates(table, nodes);
    std::sort(nodes.begin(), nodes.end(), [](const Node* one, const Node* other) {
      return one->row->si_if != other->row->si_if ? one->row->si_if < other->row->si_if
                                                  : std::less<>()(one->row, other->row);
    });
    for (const Node* node : nodes) {
      const Key& key = *node->row;
      const Node* entry = first_entry(*node);
      if (is_error(key.si_if) != errors || entry == nullptr || (is_fixed && !key.counts_if_fixed(model))) continue;
      // An expression may have a unit in one of its constants.
      if (!errors && (entry->had_unit || (model.units && entry->kind == Node::Kind::string))) continue;
      const std::optional<double> value = number_in(*entry);
      if (!value || !looks_like_si(key.si_if, *value, model, species)) continue;
      const DimensionTraits& dimension = traits_of(key.dimension);
      const std::string with_unit = fmt::format("\"{:g} {}\"", *value, dimension.customary);
      suspects.push_back(
          {node,
           fmt::format("{:g} looks like a value in {}, but a bare number is in units of {}; if so, write {}{}",
                       *value, dimension.customary, dimension.normalised_in_words, with_unit,
                       model.units ? "" : fmt::format(" and add {}", units_example)),
           entry == node ? with_unit : ""});
    }
  };
  search(context.root, Model::Species(), false);
  for (const auto* list : {&model.species, &model.fixed_species}) {
    for (const Model::Species& species : *list)
      search(context.root.required("species").required(species.name), species, list == &model.fixed_species);
  }
  return suspects;
}

}  // namespace

void refuse_numbers_in_si(const ReadContext& context) {
  for (const Suspect& suspect : find_suspects(context, true))
    suspect.node->fail(suspect.cause, Notice::Kind::invalid_input, suspect.suggested);
}

void warn_of_numbers_in_si(const ReadContext& context) {
  for (const auto& [node, cause, suggested] : find_suspects(context, false))
    context.warnings.push_back(
        {Notice::Kind::doubtful_input, node->key, node->key + ": " + cause + ".", suggested});
}

}  // namespace vlaskew::config
