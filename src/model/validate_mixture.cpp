// The checks of collisions between species.
#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "model/mixture.hpp"
#include "model/validate.hpp"
#include "vlaskew/errors.hpp"

namespace vlaskew::input {
namespace {

void validate_partners(const Model& model) {
  std::set<std::set<std::string>> pairs;
  for (const Model::Species& species : model.species) {
    for (const CollisionPartner& partner : species.collides) {
      const std::string key = species.key() + ".collides." + partner.species;
      const auto is_partner = [&](const Model::Species& other) { return other.name == partner.species; };
      if (std::any_of(model.fixed_species.begin(), model.fixed_species.end(), is_partner))
        throw InputError(
            key, "that species is fixed, and cannot take up momentum or heat; let it move, with a large mass");
      require_moving_species(model, partner.species, key);
      if (is_partner(species)) throw InputError(key, "a species collides with itself through dougherty or bgk");
      require_not_negative(key, partner.rate);
      if (!pairs.insert({species.name, partner.species}).second)
        throw InputError(key, "this pair is given twice; give it once, since the reverse follows from momentum");
      if (partner.rate != 0 && model.time.step < 0)
        throw InputError(key, "collisions cannot be undone, so they cannot run with a negative time.step");
    }
  }
}

void validate_coulomb(const Model& model, const Coulomb& coulomb) {
  require_positive("coulomb.logarithm", coulomb.logarithm);
  if (!model.units) {
    throw InputError("coulomb",
                     "needs [units], since the frequencies depend on the density and the temperature in SI",
                     Notice::Kind::missing_key);
  }
  if (const double count = plasma_parameter(*model.units); count < 1) {
    throw InputError("coulomb",
                     fmt::format("the plasma of [units] has n lambda_D^3 = {:.3g}, which is below 1; it is "
                                 "strongly coupled, and Coulomb's frequencies do not hold",
                                 count));
  }
  if (std::all_of(model.species.begin(), model.species.end(),
                  [](const Model::Species& own) { return own.charge == 0; }))
    throw InputError("coulomb", "has no effect, since no moving species is charged");
  if (model.time.step < 0)
    throw InputError("coulomb", "collisions cannot be undone, so they cannot run with a negative time.step");
}

}  // namespace

void validate_mixture(const Model& model) {
  validate_partners(model);
  if (model.coulomb) validate_coulomb(model, *model.coulomb);
  if (const std::vector<int> members = mixture_of(model); members.size() > limits::colliding_species) {
    throw InputError(model.coulomb ? "coulomb" : model.species[members.back()].key(),
                     fmt::format("{} species collide with each other, and the limit is {}", members.size(),
                                 limits::colliding_species));
  }
}

}  // namespace vlaskew::input
