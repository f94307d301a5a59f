// The hybrid model's invariants and budgets, on seeded random problems.
#include "core/problems.hpp"

using namespace vlaskew;
using namespace vlaskew::test;

namespace {

Problem random_hybrid(Random& random, Dimensions dimensions, int order, bool total) {
  Problem problem = random_box(random, dimensions, order, Fields::maxwell, 0.003, true);
  if (total && dimensions.velocity > 1) problem = by_degree(random, problem, 5, 0.003);
  // Gyration keeps the energy of a box only if its axes are alike.
  for (Expansion& series : problem.initial->species) {
    for (Basis& basis : series.transverse) basis.scale = series.scale;
  }
  problem.field.external_magnetic = {};
  return centred(as_hybrid(random, problem));
}

/// The change of the energy over a short time that neither a record nor round-off explains, relative to the energy
/// that moved.
double unexplained_energy(Problem problem, double step) {
  problem.time.step = step;
  problem.time.end = 0.04;
  Simulation simulation(problem);
  const Diagnostics start = simulation.totals();
  simulation.advance(timeline(problem).steps());
  const Diagnostics end = simulation.totals();
  CHECK(relative(end.species[0].particles, start.species[0].particles) < 1e-13);
  CHECK(end.magnetic_divergence < 1e-13);
  const double added = end.external_work + end.resistive_energy + end.floor_energy - start.floor_energy;
  const double moved = std::abs(end.kinetic_energy - start.kinetic_energy) + std::abs(added) +
                       std::abs(end.electron_energy - start.electron_energy);
  const double rounding = 1e-14 * std::abs(start.total_energy);
  return std::max(std::abs(end.total_energy - start.total_energy - added) - rounding, 0.0) / moved;
}

}  // namespace

TEST_CASE("the hybrid model's energy holds to the integrator's error") {
  unsigned seed = 0;
  for (const Dimensions dimensions : all_dimensions) {
    for (const Integrator integrator : {Integrator::rk4, Integrator::gauss4}) {
      Random random(++seed);
      const int order = std::array{2, 4, 6, 8, spectral_order}[seed % 5];
      Problem problem = random_hybrid(random, dimensions, order, seed % 3 == 0);
      problem.time.integrator = integrator;
      if (dimensions.velocity > 1 && seed % 4 < 2) {
        problem.field.resistivity = 0.01;
        problem.field.hyper_resistivity = 1e-4;
      }
      CAPTURE(dimensions, integrator, order, seed);
      const double coarse = unexplained_energy(problem, 0.004), fine = unexplained_energy(problem, 0.002);
      CHECK(fine < 1e-4);
      CHECK(fine <= coarse / 10);
    }
  }
}

TEST_CASE("the hybrid model records the work of external fields") {
  Random random(3);
  Problem problem = random_hybrid(random, {2, 3}, 4, true);
  problem.time.integrator = Integrator::rk4;
  drive(problem);
  for (int a = 0; a < 3; ++a) problem.field.external_magnetic[a] = wave(0.5, a);
  CHECK(unexplained_energy(problem, 0.001) < 1e-6);
}

TEST_CASE("a density below the floor draws a warning, and its energy is recorded") {
  Random random(4);
  Problem problem = random_hybrid(random, {1, 3}, 4, true);
  problem.time = {0.001, 0.04, Integrator::rk4};
  const auto warns = [&] {
    Simulation simulation(problem);
    simulation.advance(2);
    const bool has_energy = simulation.diagnostics().floor_energy != 0;
    const Notices notices = simulation.take_warnings();
    const bool has_warning = std::any_of(
        notices.begin(), notices.end(), [](const Notice& notice) { return notice.key == "field.electrons.floor"; });
    CHECK(has_energy == has_warning);
    return has_warning;
  };
  CHECK_FALSE(warns());
  problem.field.electrons.floor = 100;
  CHECK(warns());
  CHECK(unexplained_energy(problem, 0.001) < 1e-6);
}

TEST_CASE("the hybrid model gives the same state in every shape, and Newton's method converges at once") {
  Random random(5);
  for (const Dimensions dimensions : {Dimensions{1, 1}, Dimensions{1, 2}, Dimensions{2, 3}, Dimensions{3, 3}}) {
    for (const Integrator integrator : {Integrator::rk4, Integrator::midpoint}) {
      Problem problem = random_hybrid(random, dimensions, 6, integrator == Integrator::rk4);
      problem.time = {0.005, 0.01, integrator};
      problem.field.electrons.mass = 0.1;
      if (dimensions.velocity > 1) problem.field.resistivity = problem.field.hyper_resistivity = 1e-3;
      const Snapshot expected = final_state(problem);
      for (const Execution& execution : all_shapes()) {
        CAPTURE(dimensions, integrator, execution.shape);
        Simulation simulation(problem, execution);
        simulation.advance(2);
        CHECK(distance(simulation.snapshot(), expected) < 1e-12);
        CHECK(simulation.totals().newton_iterations <= 2 * 4);
      }
    }
  }
}
