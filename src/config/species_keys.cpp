// The tables [species.NAME], and their irregular keys.
#include <fmt/core.h>

#include <cmath>

#include "config/codecs.hpp"
#include "config/irregular_keys.hpp"
#include "config/stages.hpp"
#include "settings/damping.hpp"
#include "support/text.hpp"

namespace vlaskew::config {
namespace {

/// A number or a profile for each velocity axis.
Codec<SpeciesTable> axis_profiles(double VelocityAxis::*number, VectorFunction Profiles::*profile, Single single) {
  const auto read = [=](const Given& given, SpeciesTable& species) {
    const Entries entries = per_velocity_axis(given, single);
    for (std::size_t a = 0; a < entries.size(); ++a) {
      if (entries[a])
        read_profile(*entries[a], given.context, species.axes[a].*number, (species.profiles.*profile)[a]);
    }
  };
  const auto write = [=](const SpeciesTable& species, const Document&) {
    return toml_list(species.axes.size(), [&](auto a) {
      return toml_value((species.profiles.*profile).at(a), species.axes[a].*number);
    });
  };
  return {read, write};
}

void refuse_maxwellian_beside_distribution(const Node& table, const SpeciesTable& species,
                                           const Document& document) {
  for (const Key* key : keys_off_default(species, document)) {
    if (key->describes != Describes::maxwellian) continue;
    for (const Node& node : table.children) {
      if (node.name != key->name && !(node.row && node.row->instead_of.name == key->name)) continue;
      node.locate(node.key_of("amplitude"))
          .fail(
              "has no effect beside a distribution, which replaces the Maxwellian; remove it, or make it part "
              "of the distribution");
    }
  }
}

void refuse_what_fixed_lacks(const Node& table, const SpeciesTable& species, const Document& document) {
  for (const Key* key : keys_off_default(species, document)) {
    if (key->if_fixed != IfFixed::refused) continue;
    table.child_or_empty(key->name).fail(
        fmt::format("cannot be used with fixed = true, which {}", key->not_if_fixed.cause));
  }
}

/// A species with all keys at their defaults.
SpeciesTable default_species(const std::string& name, std::size_t velocity_axes) {
  SpeciesTable species;
  species.name = name;
  // With several axes the modes must be given or chosen. Until they are chosen, few keep the product small.
  species.axes.assign(velocity_axes, {velocity_axes > 1 ? 15 : Species().modes});
  return species;
}

void read_all_species(const Given& given, Document& document) {
  const Node all = given.node_or_empty();
  for (const auto& [name, distribution] : given.context.options.distributions) {
    if (!all.find(name))
      all.fail(fmt::format("a distribution was given for \"{}\", which is not among them", printable(name)));
  }
  for (const Node& table : all.children) {
    SpeciesTable species = default_species(table.name, document.velocity_axes);
    read_rows(species_rows(), table, given.context, species);
    if (species.distribution) refuse_maxwellian_beside_distribution(table, species, document);
    if (species.fixed) {
      refuse_what_fixed_lacks(table, species, document);
      document.fixed_species.push_back(species);
    } else {
      if (document.request) document.request->species.push_back(species.open);
      document.species.push_back(species);
    }
  }
}

Written write_one_species(const SpeciesTable& species, const Document& document) {
  Written table = write_rows(species_rows(), species, document, [&](const Key& key) {
    if (species.fixed) return key.counts_if_fixed(document);
    return key.describes != Describes::maxwellian || !species.distribution;
  });
  table.name = toml_key(species.name);
  return table;
}

Written write_all_species(const Document& document, const Document&) {
  Written all;
  for (const Model::Species& one : document.species) {
    SpeciesTable species{one};
    if (document.request) species.open = document.request->species.at(all.entries.size());
    all.entries.push_back(write_one_species(species, document));
  }
  for (const Model::Species& one : document.fixed_species)
    all.entries.push_back(write_one_species({one, true}, document));
  return all;
}

/// For a switch that a request chooses if its key is left out. Under a request, "off" must be written as false.
Codec<SpeciesTable> open_unless_given(const Codec<SpeciesTable>& table, bool Request::Open::*is_open) {
  const auto read = [=](const Given& given, SpeciesTable& species) {
    species.open.*is_open = !given.node && given.document().request;
    table.read(given, species);
  };
  const auto write = [=](const SpeciesTable& species, const Document& document) {
    const Written written = table.write(species, document);
    const bool is_kept_off = written.value.empty() && document.request && !(species.open.*is_open);
    return is_kept_off ? Written(toml_value(false)) : written;
  };
  return {read, write, table.shape, table.keys};
}

}  // namespace

Codec<Document> species_codec(Key one_species) {
  return {read_all_species, write_all_species, Shape::table, {std::move(one_species)}};
}

std::vector<const Key*> keys_off_default(const Model::Species& species, const Document& document) {
  return differing_keys(species_rows(), SpeciesTable{species}, default_species(species.name, species.axes.size()),
                        document);
}

void drop_ignored_keys_of_fixed_species(const ReadContext& context) {
  for (Model::Species& species : context.document.fixed_species) {
    SpeciesTable kept = default_species(species.name, 1);
    read_rows(species_rows(), context.root.required("species").required(species.name), context, kept,
              [&](const Key& key) { return key.counts_if_fixed(context.document); });
    species = kept;
  }
}

Codec<SpeciesTable> density_codec() {
  const auto read = [](const Given& given, SpeciesTable& species) {
    if (given.node) read_profile(*given.node, given.context, species.density, species.profiles.density);
  };
  const auto write = [](const SpeciesTable& species, const Document&) {
    return toml_value(species.profiles.density, species.density);
  };
  return {read, write};
}

Codec<SpeciesTable> drift_codec() { return axis_profiles(&VelocityAxis::drift, &Profiles::drift, Single::along_x); }

Codec<SpeciesTable> thermal_speed_codec() {
  return axis_profiles(&VelocityAxis::thermal_speed, &Profiles::thermal_speed, Single::everywhere);
}

// There is no writer, because a temperature is stored and written as the thermal speed.
Codec<SpeciesTable> temperature_codec() {
  const auto read = [](const Given& given, SpeciesTable& species) {
    if (!given.node) return;
    const std::vector<Node> entries = all_entries(*given.node, per_velocity_axis(given, Single::everywhere));
    if (given.table.find("thermal_speed"))
      entries[0].fail("give temperature or thermal_speed, not both; thermal_speed is sqrt(temperature / mass)");
    for (std::size_t a = 0; a < entries.size(); ++a) {
      double temperature = 1;
      Function& profile = species.profiles.thermal_speed[a];
      read_profile(entries[a], given.context, temperature, profile);
      if (!(temperature > 0)) entries[a].fail(fmt::format("must be positive, not {}", temperature));
      if (!(species.mass > 0 && std::isfinite(species.mass))) continue;  // validation names the mass
      if (profile) {
        Node speed = entries[a];
        speed.text = fmt::format("sqrt(({})/{})", profile.text, species.mass);
        read_profile(speed, given.context, species.axes[a].thermal_speed, profile);
      } else {
        species.axes[a].thermal_speed = std::sqrt(temperature / species.mass);
      }
    }
  };
  return {read, nullptr};
}

// A function that the caller supplies as code takes the place of the file's expression.
Codec<SpeciesTable> distribution_codec() {
  const auto read = [](const Given& given, SpeciesTable& species) {
    const ReadOptions& options = given.context.options;
    const Document& document = given.document();
    if (const auto code = options.distributions.find(species.name); code != options.distributions.end()) {
      species.distribution = code->second;
    } else if (given.node) {
      const Variables phase_space = variables_of(document.space.dimensions(), document.velocity_axes, false);
      species.distribution = as_function(*given.node, phase_space, options);
    }
  };
  const auto write = [](const SpeciesTable& species, const Document&) {
    if (!species.distribution) return Written();
    Written written = toml_value(species.distribution, 0);
    if (species.distribution.text.empty()) written.remark = "given as code, which a rerun must supply again";
    return written;
  };
  return {read, write};
}

// It is written like field.external. Like a species' other lists, it may also have an entry for each velocity axis.
Codec<SpeciesTable> acceleration_codec() {
  const auto read = [](const Given& given, SpeciesTable& species) {
    Node node = given.node_or_empty();
    if (node.kind == Node::Kind::array && node.children.size() == 2 && given.document().velocity_axes == 2)
      node.kind = Node::Kind::table;  // which need not name all three entries
    species.acceleration =
        read_vector({&node, given.table, given.name, given.context}, Of::position_and_time, Single::along_x);
    if (constant_value(species.acceleration[0]) == 0.0) species.acceleration[0] = {};
  };
  const auto write = [](const SpeciesTable& species, const Document&) {
    return write_vector(species.acceleration, Single::along_x);
  };
  return {read, write};
}

// A number or a profile. An empty string and false both switch it off.
Codec<SpeciesTable> rate_codec(RateKind kind) {
  const auto read = [=](const Given& given, SpeciesTable& species) {
    const Node* node = given.node;
    if (!node || is_blank_text(*node) || (node->kind == Node::Kind::boolean && node->number == 0)) return;
    read_profile(*node, given.context, species.rate(kind).value, species.rate(kind).profile);
  };
  const auto write = [=](const SpeciesTable& species, const Document&) {
    const Rate& rate = species.rate(kind);
    return rate ? toml_value(rate.profile, rate.value) : "";
  };
  return {read, write};
}

// Under a request, a box that was asked for must be written too.
Codec<SpeciesTable> truncation_codec() {
  const Codec<SpeciesTable> word = choice(&Model::Species::truncation, {"box", "total"});
  const auto read = [=](const Given& given, SpeciesTable& species) {
    species.open.truncation = !given.node && given.document().request;
    word.read(given, species);
  };
  const auto write = [=](const SpeciesTable& species, const Document& document) {
    const bool is_kept = document.request && species.open.modes && !species.open.truncation;
    return species.by_degree() || is_kept ? word.write(species, document) : Written();
  };
  return {read, write};
}

Codec<SpeciesTable> modes_codec() {
  const auto read = [](const Given& given, SpeciesTable& species) {
    species.open.modes = !given.node && given.document().request;
    if (given.node) {
      const std::vector<Node> counts = all_entries(*given.node, per_velocity_axis(given, Single::everywhere));
      for (std::size_t a = 0; a < counts.size(); ++a) species.axes[a].modes = as_count(counts[a]);
    } else if (species.axes.size() > 1 && !species.open.modes && !species.fixed) {
      given.node_or_empty().fail(
          "is required with more than one velocity axis; [31, 5] would give 31 along x and 5 along y, and "
          "accuracy = 1e-2 would choose",
          Notice::Kind::missing_key);
    }
  };
  const auto write = [](const SpeciesTable& species, const Document&) -> std::string {
    if (species.open.modes) return {};
    return toml_list(species.axes.size(), [&](auto a) { return toml_value(species.axes[a].modes); });
  };
  return {read, write};
}

// A shift or a scale. An entry that was left out is not written either, so that it still follows the distribution
// and the formulation if an override changes those.
Codec<SpeciesTable> basis_codec(std::optional<double> VelocityAxis::*member, Single single) {
  const auto read = [=](const Given& given, SpeciesTable& species) {
    const Entries entries = per_velocity_axis(given, single);
    for (std::size_t a = 0; a < entries.size(); ++a) {
      if (entries[a]) species.axes[a].*member = as_number(*entries[a]);
    }
  };
  const auto write = [=](const SpeciesTable& species, const Document&) -> std::string {
    std::vector<std::optional<double>> values;
    values.reserve(species.axes.size());
    for (const VelocityAxis& axis : species.axes) values.push_back(axis.*member);
    return write_given_entries(values);
  };
  return {read, write};
}

// Under total degree they are on unless the key is false, and have other defaults.
Codec<SpeciesTable> hypercollisions_codec(const Rows<Collisions>& rows) {
  const Codec<SpeciesTable> usual = open_unless_given(
      switched(&Model::Species::hypercollisions, rows, &Collisions::rate), &Request::Open::collisions);
  const auto read = [=](const Given& given, SpeciesTable& species) {
    usual.read(given, species);
    if (!species.by_degree() || species.open.collisions || (given.node && !species.hypercollisions)) return;
    if (!given.node) species.hypercollisions.emplace();
    if (!given.node || !given.node->find("power")) species.hypercollisions.value().power = input::power_by_degree;
    if (!given.node || !given.node->find("rate")) given.context.document.damped_by_default.push_back(species.name);
  };
  const auto write = [=](const SpeciesTable& species, const Document& document) {
    const bool is_off = species.by_degree() && !species.hypercollisions && !species.open.collisions;
    return is_off ? Written(toml_value(false)) : usual.write(species, document);
  };
  return {read, write, usual.shape, usual.keys};
}

Codec<SpeciesTable> adapt_codec(const Rows<Adaptation>& rows) {
  return open_unless_given(switched(&Model::Species::adapt, rows), &Request::Open::adapt);
}

}  // namespace vlaskew::config
