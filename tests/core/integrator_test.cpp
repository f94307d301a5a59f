// Orders of accuracy, conservation, and the implicit solve.
#include "core/problems.hpp"

using namespace vlaskew;
using namespace vlaskew::test;

TEST_CASE("each integrator has its order and all converge to the same solution") {
  struct Method {
    Integrator integrator;
    double order;
    double step;
  };
  const Formulation formulation = GENERATE(Formulation::sw, Formulation::sqrt);
  const bool driven = GENERATE(false, true);
  Problem problem = small_plasma(formulation, Integrator::gauss6);
  if (driven) problem.external_field = function([](double x, double t) { return 0.3 * std::sin(x / 2 - 2 * t); });
  problem.solver.tolerance = 2e-15;
  problem.time.step = 1.0 / 128;
  const Snapshot exact = final_state(problem);
  for (const Method& method : {Method{Integrator::midpoint, 2, 1. / 32}, Method{Integrator::gauss4, 4, 1. / 16},
                               Method{Integrator::gauss6, 6, 1. / 8}, Method{Integrator::rk3, 3, 1. / 64},
                               Method{Integrator::rk4, 4, 1. / 32}, Method{Integrator::split2, 2, 1. / 16},
                               Method{Integrator::split4, 4, 1. / 8}}) {
    problem.time = {method.step, 1, method.integrator};
    const double coarse = distance(final_state(problem), exact);
    problem.time.step /= 2;
    const double fine = distance(final_state(problem), exact);
    CAPTURE(formulation, driven, method.integrator, coarse, fine);
    CHECK(std::log2(coarse / fine) == Approx(method.order).margin(0.1));
  }
}

TEST_CASE("the Gauss methods conserve what midpoint does") {
  const Integrator integrator = GENERATE(Integrator::midpoint, Integrator::gauss4, Integrator::gauss6);
  const int modes = GENERATE(24, 25);
  Problem problem = small_plasma(Formulation::sw, integrator);
  for (Species& species : problem.species) {
    species.modes = modes;
    species.shift = 0;
  }
  Simulation simulation(problem);
  const Diagnostics start = simulation.diagnostics();
  simulation.advance(200);
  const Diagnostics end = simulation.diagnostics();
  CAPTURE(integrator, modes);
  CHECK(end.species[0].l2_norm == Approx(start.species[0].l2_norm).epsilon(1e-12));
  if (modes % 2 == 0) {
    CHECK(end.momentum == Approx(start.momentum).epsilon(1e-12));
  } else {
    CHECK(end.species[0].particles == Approx(start.species[0].particles).epsilon(1e-12));
    CHECK(end.total_energy == Approx(start.total_energy).epsilon(1e-12));
  }
}

TEST_CASE("splitting keeps the norm over a thousand steps", "[slow]") {
  const Formulation formulation = GENERATE(Formulation::sw, Formulation::sqrt);
  const Integrator integrator = GENERATE(Integrator::split2, Integrator::split4);
  const int points = GENERATE(24, 25, 37);
  Problem problem = small_plasma(formulation, integrator);
  problem.space.points = points;
  problem.time.step = 0.5;
  if (formulation == Formulation::sqrt) problem.species[1].modes = 20;
  Simulation simulation(problem);
  const Diagnostics start = simulation.diagnostics();
  simulation.advance(1000);
  const Diagnostics end = simulation.diagnostics();
  CAPTURE(formulation, integrator, points);
  for (int s = 0; s < 2; ++s) CHECK(std::abs(end.species[s].l2_norm / start.species[s].l2_norm - 1) < 1e-12);
}

TEST_CASE("midpoint predicts the square root's energy drift to round-off, at any step") {
  Problem problem = small_plasma(Formulation::sqrt, Integrator::midpoint);
  problem.time.step = GENERATE(0.25, -0.25);
  problem.time.end = 8 * problem.time.step;
  if (GENERATE(false, true)) problem.space = {4 * pi, 13, fourier_order};
  if (GENERATE(false, true))
    problem.external_field = function([](double x, double t) { return 0.1 * std::cos(x - t); });
  Simulation simulation(problem);
  const Diagnostics start = simulation.diagnostics();
  simulation.advance(8);
  const Diagnostics end = simulation.diagnostics();
  REQUIRE(std::abs(end.predicted_energy_drift) > 1e-6 * start.total_energy);
  CHECK(start.total_energy + end.external_work + end.predicted_energy_drift ==
        Approx(end.total_energy).epsilon(1e-12));
}

TEST_CASE("the budgets close under an external field") {
  const Formulation formulation = GENERATE(Formulation::sw, Formulation::sqrt);
  const Integrator integrator = GENERATE(Integrator::gauss6, Integrator::rk3, Integrator::split4);
  Problem problem = small_plasma(formulation, integrator);
  problem.external_field = with_everything(problem).external_field;
  problem.time.step = 0.005;
  Simulation simulation(problem);
  const Diagnostics start = simulation.diagnostics();
  simulation.advance(200);
  const Diagnostics end = simulation.diagnostics();
  CAPTURE(formulation, integrator);
  REQUIRE(std::abs(end.external_work) > 0.1);
  CHECK(end.total_energy - start.total_energy ==
        Approx(end.external_work + end.predicted_energy_drift).epsilon(1e-6));
  CHECK(end.momentum - start.momentum == Approx(end.external_impulse + end.predicted_momentum_drift).margin(1e-8));
}

TEST_CASE("a stiff step takes few iterations with the preconditioner and gives the same answer", "[slow]") {
  const int points = GENERATE(50, 400);
  Problem problem = small_plasma(Formulation::sw, Integrator::midpoint);
  problem.space = {10, points, 2};
  problem.time = {1, 40};
  problem.species[0].drift = 0;
  problem.species[1].mass = 1836;
  problem.species[1].thermal_speed = 1. / 135;
  for (Species& species : problem.species) {
    species.modes = 51;
    species.perturbation = {0.01, 1};
  }
  Simulation simulation(problem);
  simulation.advance(40);
  CHECK(simulation.diagnostics().krylov_iterations <= 12 * 40);
  if (points > 50) return;
  problem.solver.preconditioner = Preconditioner::none;
  CHECK(distance(final_state(problem), simulation.snapshot()) < 1e-9);
}

TEST_CASE("the preconditioner keeps a faint species apart from a dense one") {
  Problem problem = small_plasma(Formulation::sw, GENERATE(Integrator::midpoint, Integrator::gauss4));
  problem.species[0].density = 1e-24;
  problem.solver.preconditioner = Preconditioner::streaming;
  Simulation simulation(problem);
  simulation.advance(20);
  CHECK(simulation.diagnostics().krylov_iterations <= 8 * 20);
  problem.solver.preconditioner = Preconditioner::none;
  CHECK(distance(final_state(problem).species[0].coefficients, simulation.snapshot().species[0].coefficients) <
        1e-34);
}

TEST_CASE("the last step is shortened to land on the end") {
  Problem problem = small_plasma(Formulation::sw, Integrator::gauss6);
  problem.time.end = 0.33;
  const Snapshot shortened = final_state(problem);
  CHECK(shortened.time == 0.33);
  problem.time.step = 0.03;
  CHECK(distance(shortened, final_state(problem)) < 1e-9);
}
