// The irregular keys of [boundary], of a species' source, and of the background.
#include <fmt/format.h>

#include <algorithm>

#include "config/codecs.hpp"
#include "config/irregular_keys.hpp"
#include "config/syntax/constants.hpp"
#include "model/walls.hpp"
#include "support/text.hpp"

namespace vlaskew::config {
namespace {

/// In the order of `WallPotential`, after `given`.
const std::vector<std::string> electrode_words = {"floating", "isolated", "symmetric"};

/// Whether the node is a lone word that is no constant, and so is meant for a choice.
bool is_bare_word(const Node& node) {
  const std::string word = lower_case(trimmed(node.text));
  const auto is_letter = [](char letter) { return letter >= 'a' && letter <= 'z'; };
  return node.kind == Node::Kind::string && word.size() > 3 && std::all_of(word.begin(), word.end(), is_letter) &&
         !node.constants->defines(word);
}

}  // namespace

// False removes a wall, so that an override can make an axis periodic.
Codec<Model::Space> wall_codec(std::size_t place, const Rows<Wall>& rows) {
  const auto read = [place, &rows](const Given& given, Model::Space& space) {
    if (!is_switched_on(given.node)) return;
    read_rows(rows, *given.node, given.context, space.walls.at(place).emplace());
    if (place / 2 < space.axes.size()) space.axes[place / 2].bounded = true;
  };
  const auto write = [place, &rows](const Model::Space& space, const Document& document) {
    const std::optional<Wall>& wall = space.walls.at(place);
    return wall ? write_rows(rows, *wall, document) : Written();
  };
  return {read, write, Shape::table_or_flag, keys_of(rows)};
}

Codec<Wall> wall_potential_codec() {
  const auto read = [](const Given& given, Wall& wall) {
    if (!given.node) return;
    const bool is_word = is_bare_word(*given.node);
    wall.electrode =
        is_word ? static_cast<WallPotential>(1 + as_choice(*given.node, electrode_words)) : WallPotential::given;
    if (!is_word) read_varying(*given.node, given.context, Of::position_and_time, wall.potential);
  };
  const auto write = [](const Wall& wall, const Document&) -> std::string {
    if (!wall.electrode && !wall.potential) return {};
    const auto kind = static_cast<std::size_t>(wall.electrode.value_or(WallPotential::given));
    return kind > 0 ? toml_value(electrode_words.at(kind - 1))
                    : toml_value(wall.potential.profile, wall.potential.value);
  };
  return {read, write};
}

Codec<Wall> emitters_codec(const Rows<Emitter>& rows) {
  const auto read = [&rows](const Given& given, Wall& wall) {
    for (const Node& table : given.node_or_empty().children) {
      if (!table.find("density") && !table.find("yield"))
        table.fail("needs a density or a yield, or it emits nothing", Notice::Kind::missing_key);
      if (table.find("from") && !table.find("yield")) table.required("from").fail("has no effect without a yield");
      read_rows(rows, table, given.context, wall.emitters.emplace_back(Emitter{table.name}));
    }
  };
  const auto write = [&rows](const Wall& wall, const Document& document) {
    Written all;
    for (Emitter emitter : wall.emitters) {
      if (emitter.yield == 0) emitter.from.clear();
      all.entries.emplace_back(write_rows(rows, emitter, document)).name = toml_key(emitter.species);
    }
    return all;
  };
  return {read,
          write,
          Shape::table,
          {{any_species, Dimension::number, no_default, "one species that it emits", Shape::table, keys_of(rows)}}};
}

Codec<Emitter> emitter_from_codec() {
  const auto read = [](const Given& given, Emitter& emitter) {
    if (given.node) emitter.from = as_text(*given.node);
  };
  const auto write = [](const Emitter& emitter, const Document&) {
    return emitter.from.empty() ? "" : toml_value(emitter.from);
  };
  return {read, write};
}

Codec<SpeciesTable> source_codec(const Rows<VolumeSource>& rows) { return switched(&Model::Species::source, rows); }

Codec<Model::Field> background_codec() {
  const auto read = [](const Given& given, Model::Field& field) {
    if (!given.node) return;
    field.neutralising = is_bare_word(*given.node);
    if (field.neutralising) as_choice(*given.node, {"neutralising", "neutralizing"});
    if (!field.neutralising) field.background = as_number(*given.node);
  };
  const auto write = [](const Model::Field& field, const Document&) -> std::string {
    return field.neutralising ? R"("neutralising")" : field.background != 0 ? toml_value(field.background) : "";
  };
  return {read, write};
}

}  // namespace vlaskew::config
