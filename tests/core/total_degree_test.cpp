// Truncation by total degree, through whole steps. operator_test.cpp has its operator.
#include "core/problems.hpp"

using namespace vlaskew;
using namespace vlaskew::test;

TEST_CASE("by total degree, particles, energy and Gauss's law hold to round-off under every damping") {
  unsigned seed = 0;
  for (const Dimensions dimensions : all_dimensions) {
    for (const Fields fields : {Fields::electrostatic, Fields::magnetised, Fields::maxwell}) {
      if (dimensions.velocity == 1) continue;
      Random random(++seed);
      const int order = std::array{2, 4, 6, 8, spectral_order}[seed % 5];
      Problem problem = centred(by_degree(random, random_box(random, dimensions, order, fields), 7, 0.002));
      problem.time.integrator = seed % 2 == 0 ? Integrator::midpoint : Integrator::gauss4;
      Species& species = problem.species[0];
      if (seed % 4 > 0) species.collisions = Collisions{};
      if (seed % 4 == 2) species.bgk = {3};
      if (seed % 4 == 3) species.dougherty = {3};
      CAPTURE(dimensions, fields, order, seed);
      Simulation simulation(problem);
      const Diagnostics start = simulation.totals();
      simulation.advance(3);
      const Diagnostics end = simulation.totals();
      REQUIRE(relative(end.kinetic_energy, start.kinetic_energy) > 1e-9);
      CHECK((relative(end.species[0].l2_norm, start.species[0].l2_norm) < 1e-13) == (seed % 4 == 0));
      CHECK(relative(end.species[0].particles, start.species[0].particles) < 1e-13);
      CHECK(relative(end.total_energy, start.total_energy) < 1e-13);
      CHECK(end.gauss_error < 1e-13);
      CHECK(end.magnetic_divergence < 1e-13);
    }
  }
}

TEST_CASE("by total degree, every shape gives the same state") {
  Random random(7);
  for (const Dimensions dimensions : {Dimensions{1, 2}, Dimensions{2, 3}, Dimensions{3, 3}}) {
    for (const Integrator integrator : {Integrator::rk4, Integrator::midpoint}) {
      Problem problem = by_degree(random, random_box(random, dimensions, 6, Fields::maxwell), 7, 0.002);
      problem.time = {0.01, 0.02, integrator};
      drive(problem);
      problem = with_relaxation(problem);
      for (Species& species : problem.species) species.collisions = Collisions{};
      const Snapshot expected = final_state(problem);
      for (const Execution& execution : all_shapes()) {
        CAPTURE(dimensions, integrator, execution.shape);
        CHECK(distance(final_state(problem, execution), expected) < 1e-12);
      }
    }
  }
}
