// The key of a species' collisions with others.
#include "config/codecs.hpp"
#include "config/irregular_keys.hpp"
#include "support/text.hpp"

namespace vlaskew::config {

Codec<SpeciesTable> collides_codec(const Key& partner) {
  const auto read = [](const Given& given, SpeciesTable& species) {
    for (const Node& entry : given.node_or_empty().children)
      species.collides.push_back({entry.name, as_number(entry)});
  };
  const auto write = [](const SpeciesTable& species, const Document&) -> std::string {
    Written table;
    for (const auto& [name, rate] : species.collides)
      table.entries.emplace_back(toml_value(rate)).name = toml_key(name);
    return species.collides.empty() ? "" : table.in_braces();
  };
  return {read, write, Shape::table, {partner}};
}

}  // namespace vlaskew::config
