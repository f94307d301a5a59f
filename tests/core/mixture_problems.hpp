// Plasmas of species that collide with each other.
#pragma once

#include <fmt/core.h>

#include "core/wall_problems.hpp"

namespace vlaskew::test {

/// Ions with rippled densities and drifts. Each collides with the one before it, at about this rate.
inline Problem random_mixture(Random& random, Dimensions dimensions, Formulation formulation, int count,
                              double rate) {
  Problem problem;
  problem.formulation = formulation;
  problem.space.order = 4;
  set_axes(problem.space, std::vector<Axis>(dimensions.space, {4 * pi, dimensions.space == 1 ? 19 : 4}));
  for (int s = 0; s < count; ++s) {
    Species& species = problem.species.emplace_back();
    species.name = "s" + std::to_string(s);
    species.charge = 1;
    species.mass = random.real(1, 2);
    set_axes(species, std::vector<VelocityAxis>(dimensions.velocity, {dimensions.velocity == 3 ? 7 : 13, 0,
                                                                      1 / std::sqrt(species.mass)}));
    species.profiles.density = positive_wave(0.1, s);
    species.profiles.drift[0] = wave(0.1, 2 * s);
    if (s > 0) species.collides = {{problem.species[s - 1].name, rate * random.real(2, 4)}};
  }
  return problem;
}

/// Calls `work(problem, description)` for three steps of such plasmas, with and without stiff collisions,
/// Boltzmann's electrons and walls.
template <class Work>
void each_mixture_case(unsigned seed, const Work& work) {
  Random random(seed);
  int number = 0;
  for (const Dimensions dimensions :
       {Dimensions{1, 1}, Dimensions{1, 1}, Dimensions{1, 3}, Dimensions{2, 2}, Dimensions{3, 3}}) {
    for (const Formulation formulation : {Formulation::sw, Formulation::sqrt}) {
      if (dimensions.space == 3 && formulation == Formulation::sqrt) continue;
      ++number;
      Problem problem = random_mixture(random, dimensions, formulation, number % 4 == 0 ? 3 : 2, 1);
      problem.time = {0.02, 0.06, number % 3 == 0 && dimensions.space < 3 ? Integrator::midpoint : Integrator::rk4};
      Rate& own = number % 4 == 1 ? problem.species[0].dougherty : problem.species[0].bgk;
      own.value = number > 2 ? 2000 : 0;
      if (number > 1) problem.field.boltzmann = BoltzmannElectrons{0.7};
      if (number % 3 == 1 && number > 1) {
        problem.space.walls[0].emplace().potential.value = -2;
        problem.space.walls[1].emplace().particles = WallParticles::reflecting;
      }
      work(problem, fmt::format("case {}: {}D{}V", number, dimensions.space, dimensions.velocity));
    }
  }
}

}  // namespace vlaskew::test
