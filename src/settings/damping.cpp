#include "settings/damping.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "settings/forces.hpp"
#include "vlaskew/limits.hpp"

namespace vlaskew::input {

double viscous_error(const Model& model, const Model::Species& species, const Collisions& damping) {
  double rate = 0;
  for (std::size_t a = 0; a < species.axes.size(); ++a) {
    const int modes = species.axes[a].modes;
    const bool moves = a < model.space.axes.size() || feels_force(model, species, a);
    if (moves && modes >= limits::min_modes_to_restore_moments)
      rate = std::max(rate, damping.rate * std::pow(2.0 / (modes - 1), damping.power));
  }
  return rate * std::abs(model.duration()) / 8;
}

Collisions without_viscosity(const Model& model, const Model::Species& species, Collisions damping, double error) {
  while (viscous_error(model, species, damping) > error) damping.power = 2 * std::floor(damping.power / 2) + 2;
  return damping;
}

std::string suggested_damping(const Model& model, const Model::Species& species, const Collisions& damping) {
  const Collisions harmless = without_viscosity(model, species, damping, 0.01), usual;
  if (harmless.rate == usual.rate && harmless.power == usual.power) return "true";
  return fmt::format("{{ rate = {:.3g}, power = {:g} }}", harmless.rate, harmless.power);
}

}  // namespace vlaskew::input
