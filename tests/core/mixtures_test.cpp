// Collisions between species, stiff collisions and Boltzmann's electrons, in every dimension and shape.
#include "core/mixture_problems.hpp"

using namespace vlaskew;
using namespace vlaskew::test;

TEST_CASE("mixtures, stiff collisions and Boltzmann's electrons agree in all shapes, and resume bit for bit") {
  each_mixture_case(35, [](const Problem& problem, const std::string& description) {
    INFO(description);
    std::optional<Snapshot> expected;
    for (const Execution& execution : all_shapes()) {
      Simulation whole(problem, execution), resumed(problem, execution);
      whole.advance(2);
      resumed.restore(whole.checkpoint());
      CHECK(whole.diagnostics().kinetic_energy > 0);  // a measurement must change nothing
      whole.advance();
      resumed.advance();
      CHECK(resumed.checkpoint() == whole.checkpoint());
      if (!expected) expected = whole.snapshot();
      CHECK(distance(whole.snapshot(), *expected) < 1e-11);
    }
  });
}

TEST_CASE("collisions between species keep the total momentum and energy at every point") {
  Random random(36);
  for (const Formulation formulation : {Formulation::sw, Formulation::sqrt}) {
    for (const Dimensions dimensions : {Dimensions{1, 1}, Dimensions{1, 3}, Dimensions{2, 2}}) {
      // So short a step leaves streaming no time to matter.
      Problem problem = random_mixture(random, dimensions, formulation, 3, 1e18);
      problem.time = {1e-18, 1e-18, Integrator::rk4};
      const auto totals = [&](const Diagnostics& row) {
        const std::size_t points = row.species[0].density.size();
        std::vector<double> all((dimensions.velocity + 1) * points);
        for (std::size_t s = 0; s < row.species.size(); ++s) {
          const SpeciesDiagnostics& own = row.species[s];
          for (std::size_t i = 0; i < own.mean_velocity.size(); ++i) {
            const double density = own.density[i % points], flow = own.mean_velocity[i],
                         mass = problem.species[s].mass;
            all[points + i] += mass * density * flow;
            all[i % points] += density * (mass * flow * flow + own.temperature[i % points]);
          }
        }
        return all;
      };
      Simulation simulation(problem);
      const Diagnostics before = simulation.diagnostics();
      simulation.advance();
      CAPTURE(formulation, dimensions);
      CHECK(distance(simulation.diagnostics().species[0].mean_velocity, before.species[0].mean_velocity) > 0.01);
      CHECK(distance(totals(simulation.diagnostics()), totals(before)) < 1e-12);
    }
  }
}
