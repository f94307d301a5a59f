// Bare numbers are normalised, but some look as though they were meant in SI.
#include <fmt/core.h>

#include <cmath>

#include "config/schema.hpp"
#include "config/sections.hpp"
#include "initial/relaxation.hpp"
#include "support/si.hpp"
#include "vlaskew/axes.hpp"

namespace vlaskew::config {
namespace {

std::string si_cause(const Problem& problem, double value, const char* normalised, const char* unit) {
  return fmt::format(
      "{0:g} looks like a value in {1}, but a bare number is in units of {2}; if so, write \"{0:g} {1}\"{3}", value,
      unit, normalised, problem.units ? "" : " and add " + units_example);
}

}  // namespace

void refuse_numbers_in_si(const Node& root, const Problem& problem) {
  for (const auto* list : {&problem.species, &problem.fixed_species}) {
    for (const Species& species : *list) {
      const Node& table = required(required(root, "species"), species.name);
      const auto refuse = [&](const char* name, double value, const char* normalised, const char* unit) {
        required(table, name).fail(si_cause(problem, value, normalised, unit));
      };
      if (species.mass > 1e-32 && species.mass < 1e-22)
        refuse("mass", species.mass, "the electron's mass m_e", "kg");
      const double charge = std::abs(species.charge);
      if (charge > 1e-19 && charge < 1e-16) refuse("charge", species.charge, "the elementary charge e", "C");
      // A tracer, or a species too heavy to respond, may have any density.
      if (species.density >= 1e10 && species.density <= 1e40 &&
          charge * charge * species.density / species.mass >= 1e6)
        refuse("density", species.density, "the reference density n_0", "m^-3");
    }
  }
}

void warn_of_numbers_in_si(const Node& root, const Problem& problem, std::vector<std::string>& warnings) {
  const auto warn = [&](const std::string& key, double value, const char* normalised, const char* unit) {
    const Node& node = root.locate(key);
    const Node& first = node.children.empty() ? node : node.children[0];
    // An expression may have a unit in one of its constants.
    if (node.key == key && !first.had_unit && !(problem.units && first.kind == Node::Kind::string))
      warnings.push_back(key + ": " + si_cause(problem, value, normalised, unit) + ".");
  };
  if (problem.space.length < (problem.units ? 0.1 : 1e-3))
    warn("space.length", problem.space.length, "the Debye length", "m");
  if (problem.time.end != 0 && std::abs(problem.time.end) < 1e-6)
    warn("time.end", problem.time.end, "1/omega_pe", "s");
  if (std::abs(problem.field.light_speed / si::light_speed - 1) < 0.01)
    warn("field.light_speed", problem.field.light_speed, "the thermal speed v_te", "m/s");
  for (const Species& species : problem.species) {
    const std::string prefix = "species." + species.name + ".";
    if (species.thermal_speed > 1e4)
      warn(prefix + "thermal_speed", species.thermal_speed, "the thermal speed v_te", "m/s");
    if (std::abs(species.drift) > 1e4) warn(prefix + "drift", species.drift, "the thermal speed v_te", "m/s");
    const double temperature = species.mass * species.thermal_speed * species.thermal_speed;
    if (temperature > (problem.units ? 99.0 : 499.0))
      warn(prefix + "temperature", temperature, "the reference temperature T_e", "eV");
    for (const auto& [name, rate] : input::rates_of(species)) {
      if (rate->value * std::abs(problem.time.end) > 1e7 && rate->value > 1e6)
        warn(prefix + name, rate->value, "omega_pe", "s^-1");
    }
  }
}

}  // namespace vlaskew::config
