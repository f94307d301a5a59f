// [species.NAME]
#include <fmt/core.h>

#include <cmath>

#include "config/schema.hpp"
#include "config/sections.hpp"
#include "config/text.hpp"
#include "vlaskew/errors.hpp"

namespace vlaskew::config {
namespace {

void read_maxwellian(const Node& table, Species& species) {
  read(table, "density", species.density);
  read(table, "drift", species.drift);
  read(table, "thermal_speed", species.thermal_speed);
  if (const Node* node = table.find("temperature")) {
    if (table.find("thermal_speed")) {
      node->fail("give temperature or thermal_speed, not both; thermal_speed is sqrt(temperature / mass)");
    }
    const double temperature = as_number(*node);
    if (!(temperature > 0)) node->fail(fmt::format("must be positive, not {}", temperature));
    if (species.mass > 0) species.thermal_speed = std::sqrt(temperature / species.mass);
  }
  const Node perturbation = section(table, "perturbation");
  read(perturbation, "amplitude", species.perturbation.amplitude);
  read(perturbation, "mode", species.perturbation.mode);
}

void refuse_maxwellian_settings(const Node& table, Species& species) {
  const auto refuse_unless = [](const Node& parent, const char* name, double default_value) {
    const Node* node = parent.find(name);
    if (node && as_number(*node) != default_value) {
      node->fail(
          "has no effect beside a distribution, which replaces the Maxwellian; remove it, or make it part "
          "of the distribution");
    }
  };
  const Species defaults;
  refuse_unless(table, "density", defaults.density);
  refuse_unless(table, "drift", defaults.drift);
  refuse_unless(table, "thermal_speed", defaults.thermal_speed);
  refuse_unless(table, "temperature", species.mass);
  const Node perturbation = section(table, "perturbation");
  refuse_unless(perturbation, "amplitude", defaults.perturbation.amplitude);
  refuse_unless(perturbation, "mode", defaults.perturbation.mode);
}

Function read_distribution(const Node& table, const ReadOptions& options) {
  const auto code = options.distributions.find(table.name);
  if (code != options.distributions.end()) return code->second;
  const Node* node = table.find("distribution");
  return node ? as_function_or_code(*node, "v", options) : Function{};
}

bool is_switched_on(const Node* node) { return node && (node->kind == Node::Kind::table || as_flag(*node)); }

Species read_one(const Node& table, const ReadOptions& options) {
  Species species;
  species.name = table.name;
  read(table, "charge", species.charge);
  read(table, "mass", species.mass);
  read(table, "modes", species.modes);
  species.distribution = read_distribution(table, options);
  if (species.distribution) {
    refuse_maxwellian_settings(table, species);
  } else {
    read_maxwellian(table, species);
  }
  if (const Node* node = table.find("shift")) species.shift = as_number(*node);
  if (const Node* node = table.find("scale")) species.scale = as_number(*node);
  if (const Node* node = table.find("collisions"); is_switched_on(node)) {
    Collisions collisions;
    read(*node, "rate", collisions.rate);
    read(*node, "power", collisions.power);
    if (collisions.rate != 0) species.collisions = collisions;  // so that a scan of the rate may start at 0
  }
  if (const Node* node = table.find("adapt"); is_switched_on(node)) {
    read(*node, "tolerance", species.adapt.emplace().tolerance);
  }
  return species;
}

}  // namespace

std::vector<Species> read_species(const Node& root, const ReadOptions& options) {
  const Node all = section(root, "species");
  for (const auto& entry : options.distributions) {
    if (!all.find(entry.first)) {
      all.fail(fmt::format("a distribution was given for \"{}\", which is not among them", printable(entry.first)));
    }
  }
  std::vector<Species> species;
  species.reserve(all.children.size());
  for (const Node& table : all.children) species.push_back(read_one(table, options));
  return species;
}

}  // namespace vlaskew::config
