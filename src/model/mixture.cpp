#include "model/mixture.hpp"

#include <algorithm>

#include "support/constants.hpp"
#include "vlaskew/units.hpp"

namespace vlaskew {

std::vector<int> mixture_of(const Model& model) {
  std::vector<int> members;
  for (std::size_t s = 0; s < model.species.size(); ++s) {
    if (model.mixes(model.species[s])) members.push_back(static_cast<int>(s));
  }
  return members;
}

Frictions frictions_of(const Model& model) {
  const std::vector<int> members = mixture_of(model);
  Frictions frictions;
  frictions.count = static_cast<int>(members.size());
  frictions.dimensions = model.velocity_dimensions();
  frictions.has_coulomb = model.coulomb.has_value();
  // With these, unequal temperatures along a species' axes relax at Landau's rate.
  frictions.own_share = model.square_root() ? 1.2 : 0.6;
  std::fill_n(frictions.mass, Frictions::most, 1);
  const double strength =
      model.coulomb && model.units
          ? model.coulomb->logarithm / (3 * std::pow(2 * pi, 1.5) * plasma_parameter(*model.units))
          : 0;
  for (int a = 0; a < frictions.count; ++a) {
    const Model::Species& own = model.species[members[a]];
    frictions.mass[a] = own.mass;
    for (int b = 0; b < frictions.count; ++b) {
      const Model::Species& other = model.species[members[b]];
      frictions.coulomb[a][b] = strength * std::pow(own.charge * other.charge, 2) * (1 / own.mass + 1 / other.mass);
      for (const CollisionPartner& partner : own.collides) {
        if (partner.species == other.name)
          frictions.steady[a][b] = frictions.steady[b][a] = own.mass * partner.rate;
      }
    }
  }
  return frictions;
}

double plasma_parameter(const Units& units) { return units.density * std::pow(scales_of(units).debye_length, 3); }

}  // namespace vlaskew
