// What happens when a step goes wrong, and how a simulation recovers.
#include "core/problems.hpp"
#include "vlaskew/errors.hpp"

using namespace vlaskew;
using namespace vlaskew::test;

TEST_CASE("a step that does not converge is retried in parts") {
  Problem problem = small_plasma(Formulation::sqrt, Integrator::midpoint);
  problem.time = {40, 40};
  problem.watched = false;
  problem.species[0].perturbation.amplitude = 0.9;
  for (const Execution& execution : all_shapes()) {
    Simulation simulation(problem, execution);
    const double norm = simulation.diagnostics().species[0].l2_norm;
    simulation.take_notices();
    simulation.advance();
    const auto notices = simulation.take_notices();
    REQUIRE(notices.size() == 1);
    CHECK_THAT(notices[0], ContainsSubstring("retried"));
    CHECK(simulation.time() == 40);
    CHECK(simulation.diagnostics().species[0].l2_norm == Approx(norm).epsilon(1e-11));
    if (!build_info().gpu) break;  // emulated teams are too slow for hundreds of iterations
  }
}

TEST_CASE("a hopeless step and a NaN stop the run") {
  Problem problem = small_plasma(Formulation::sw, Integrator::midpoint);
  SECTION("no convergence") {
    problem.solver.tolerance = 1e-30;
    CHECK_THROWS_WITH(Simulation(problem).advance(), ContainsSubstring("t = 0 did not converge"));
  }
  SECTION("an external field that is not finite") {
    problem.external_field = function([](double /*x*/, double t) { return std::sqrt(0.2 - t); });
    CHECK_THROWS_WITH(Simulation(problem).advance(10), ContainsSubstring("field.external is NaN"));
  }
  SECTION("overflow") {
    problem.time.integrator = GENERATE(Integrator::midpoint, Integrator::split2);
    problem.external_field = function([](double /*x*/, double t) { return t > 0.1 ? 1e308 : 0.0; });
    CHECK_THROWS_WITH(Simulation(problem).advance(64), ContainsSubstring("NaN"));
  }
}

TEST_CASE("rk3 refuses a step beyond its limit and no other") {
  Problem problem = small_plasma(Formulation::sw, Integrator::rk3);
  problem.time.step = 0.1;
  CHECK_THROWS_WITH(Simulation(problem), ContainsSubstring("stability limit"));
  problem.time.step = 0.08;
  Simulation stable(problem);
  const double norm = stable.diagnostics().species[0].l2_norm;
  stable.advance(1000);
  CHECK(stable.diagnostics().species[0].l2_norm <= norm);

  problem.external_field = function([](double /*x*/, double t) { return t; });
  CHECK_THROWS_WITH(Simulation(problem).advance(1000), ContainsSubstring("rk3 has gone unstable"));
}

TEST_CASE("a checkpoint or a new state leaves no trace of a NaN") {
  for (const Integrator integrator : all_integrators) {
    Problem problem = with_everything(small_plasma(Formulation::sw, integrator));
    problem.space.points = 21;  // both leave padding
    problem.species[1].modes = 17;
    double field = 0.1;
    problem.external_field = function([&field](double /*x*/, double /*t*/) { return field; });
    Simulation clean(problem);
    Simulation hurt(problem);
    const Snapshot first = clean.snapshot();
    const Checkpoint start = clean.checkpoint();
    clean.advance(2);
    const auto overflow = [&] {
      field = 1e308;
      REQUIRE_THROWS_AS(hurt.advance(64), RunError);
      field = 0.1;
    };
    CAPTURE(integrator);

    overflow();
    hurt.restore(start);
    hurt.advance(2);
    CHECK(hurt.checkpoint() == clean.checkpoint());

    overflow();
    hurt.set_state(first);
    hurt.advance(2);
    CHECK(distance(hurt.snapshot(), clean.snapshot()) < 1e-12);
  }
}

TEST_CASE("a splitting in more dimensions keeps no NaN in the padding of its rows") {
  Random random(4);
  Problem problem = random_box(random, {2, 2}, 4, Fields::electrostatic);
  resize(random, problem, {5, 3}, {5, 3});
  for (double& value : problem.initial->species[0].coefficients) value *= 0.01;
  set_formulation(problem, GENERATE(Formulation::sw, Formulation::sqrt));
  problem.time = {0.01, 1, Integrator::split2};
  double field = 0.1;
  problem.external_field = function([&field](double /*x*/, double /*t*/) { return field; });
  for (const Execution& execution : all_shapes()) {
    Simulation clean(problem, execution);
    Simulation hurt(problem, execution);
    field = 1e308;
    REQUIRE_THROWS_AS(hurt.advance(64), RunError);
    field = 0.1;
    hurt.restore(clean.checkpoint());
    hurt.advance(2);
    clean.advance(2);
    CHECK(hurt.checkpoint() == clean.checkpoint());
  }
}

TEST_CASE("a retry that fails partway says how far it came, and goes no further") {
  Problem problem = small_plasma(Formulation::sqrt, Integrator::midpoint);
  problem.time = {40, 40};
  problem.species[0].perturbation.amplitude = 0.9;
  problem.external_field = function([](double /*x*/, double t) { return t > 20 ? NAN : 0.0; });
  Simulation simulation(problem);
  const Checkpoint start = simulation.checkpoint();
  CHECK_THROWS_WITH(simulation.advance(), ContainsSubstring("field.external is NaN"));
  CHECK(simulation.snapshot().time == 20);
  CHECK_THROWS_WITH(simulation.advance(), ContainsSubstring("failed partway"));
  CHECK_THROWS_WITH(simulation.checkpoint(), ContainsSubstring("failed partway"));
  simulation.restore(start);
  CHECK(simulation.checkpoint() == start);
}

TEST_CASE("a checkpoint after a shortened step does not fit a longer run") {
  Problem problem = small_plasma(Formulation::sw, Integrator::midpoint);
  Simulation longer(problem);
  problem.time.end = 0.125;
  Simulation shorter(problem);
  shorter.advance(3);
  CHECK_THROWS_WITH(longer.restore(shorter.checkpoint()), ContainsSubstring("at t = 0.125"));
}
