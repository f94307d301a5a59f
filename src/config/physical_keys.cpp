// The irregular keys of [constants], [units] and [field].
#include <fmt/core.h>

#include <algorithm>

#include "config/codecs.hpp"
#include "config/irregular_keys.hpp"
#include "vlaskew/axes.hpp"
#include "vlaskew/units.hpp"

namespace vlaskew::config {

// There is no reader, because `Constants` evaluates each constant when an expression first needs it.
Codec<Document> constants_codec(const Key& constant) {
  const auto write = [](const Document& document, const Document&) {
    Written table;
    for (const auto& [name, value] : document.constants) table.entries.emplace_back(toml_value(value)).name = name;
    return table;
  };
  return {nullptr, write, Shape::table, {constant}};
}

// `normalise_quantities` has read the value already, since all other values depend on it. Evaluating it again here
// marks the constants in it as used.
Codec<Units> reference_codec(double Units::*member, const char* unit) {
  const auto read = [](const Given& given, Units&) { as_number(*given.node); };
  const auto write = [=](const Units& units, const Document&) {
    return fmt::format("\"{} {}\"", units.*member, unit);
  };
  return {read, write};
}

Codec<Model::Field> light_speed_codec() {
  const auto read = [](const Given& given, Model::Field& field) {
    const std::optional<Units>& units = given.document().units;
    if (given.node) {
      field.light_speed = as_number(*given.node);
    } else if (given.document().field_traits().is_electromagnetic()) {
      if (!units) {
        given.node_or_empty().fail("is required but missing; give it in thermal speeds, or let [units] set it",
                                   Notice::Kind::missing_key);
      }
      field.light_speed = scales_of(*units).light_speed;
    }
  };
  const auto write = [](const Model::Field& field, const Document& document) {
    return document.field_traits().is_electromagnetic() ? toml_value(field.light_speed) : "";
  };
  return {read, write};
}

void refuse_fields_without_charges(const Given& given, Document& document) {
  const auto is_charged = [](const Model::Species& species) { return species.charge != 0; };
  const auto& species = document.species;
  if (!given.node || species.empty() || std::any_of(species.begin(), species.end(), is_charged)) return;
  const std::string cause = "has no effect, because no species has a charge";
  if (is_set(document.field.external_electric)) given.node->required("external").fail(cause);
  if (is_set(document.field.external_magnetic)) given.node->required("external_magnetic").fail(cause);
}

}  // namespace vlaskew::config
