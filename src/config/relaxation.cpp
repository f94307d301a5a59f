// What a user should know about collisions and fixed species.
#include "initial/relaxation.hpp"

#include <fmt/core.h>

#include "config/schema.hpp"
#include "config/sections.hpp"
#include "support/text.hpp"

namespace vlaskew::config {
namespace {

void warn_of_like_species(const std::vector<Species>& all, std::vector<std::string>& warnings) {
  std::vector<bool> named(all.size());
  for (std::size_t s = 0; s < all.size(); ++s) {
    std::vector<std::string> names;
    bool collides = false;
    for (std::size_t other = s; other < all.size() && (other > s || !named[s]); ++other) {
      if (all[other].charge != all[s].charge || all[other].mass != all[s].mass) continue;
      named[other] = true;
      names.push_back(all[other].name);
      collides = collides || input::collides(all[other]);
    }
    if (names.size() < 2 || !collides) continue;
    warnings.push_back(fmt::format(
        "The species {} have the same charge and mass, but each collides only with itself, so they never come to "
        "one drift or temperature. For that, make them one species with a distribution.",
        joined(names)));
  }
}

void warn_of_fixed(const Node& table, std::vector<std::string>& warnings) {
  if (!table.find("charge")) {
    warnings.push_back(fmt::format(
        "{0} is fixed, and has the electrons' charge of -1, which is the default; set {0}.charge.", table.key));
  }
  // They are let pass so that `fixed` can be switched on and off.
  std::vector<std::string> idle;
  for (const char* name :
       {"mass", "thermal_speed", "temperature", "modes", "shift", "scale", "collisions", "adapt"}) {
    if (table.find(name)) idle.emplace_back(name);
  }
  if (!idle.empty())
    warnings.push_back(fmt::format("{} is fixed, so these have no effect: {}.", table.key, joined(idle)));
}

}  // namespace

bool is_fixed(const Node& species) {
  const Node* flag = species.find("fixed");
  return flag != nullptr && as_flag(*flag);
}

void warn_of_relaxation(const Node& root, const Problem& problem, std::vector<std::string>& warnings) {
  warn_of_like_species(problem.species, warnings);
  for (const Species& species : problem.fixed_species)
    warn_of_fixed(required(required(root, "species"), species.name), warnings);
}

}  // namespace vlaskew::config
