// Collisions, adaptation and exact conservation keep the moments that they promise to.
#include "basis/hermite.hpp"
#include "core/engine_fixture.hpp"

using namespace vlaskew;
using namespace vlaskew::test;

namespace {

/// A Maxwellian with noise in all modes, as in a run that has filamented.
Problem noisy_problem(Random& random) {
  Problem problem = random_problem(random, 4, 8);
  for (Expansion& series : problem.initial->species) {
    for (double& value : series.coefficients) value *= 0.01;
    for (int j = 0; j < problem.space.points; ++j) series.coefficients[j] += 1;
  }
  return problem;
}

/// Density, flux and energy of every species at every point.
std::vector<double> local_moments(const Problem& problem, const Diagnostics& diagnostics) {
  std::vector<double> moments;
  const int dimensions = velocity_dimensions(problem);
  for (std::size_t s = 0; s < problem.species.size(); ++s) {
    const SpeciesDiagnostics& own = diagnostics.species[s];
    for (std::size_t j = 0; j < own.density.size(); ++j) {
      const double n = own.density[j];
      double energy = n * dimensions * own.temperature[j] / problem.species[s].mass;
      for (int a = 0; a < dimensions; ++a) {
        const double v = own.mean_velocity[a * own.density.size() + j];
        moments.push_back(n * v);
        energy += n * v * v;
      }
      moments.insert(moments.end(), {n, energy});
    }
  }
  return moments;
}

void check_hypercollisions(Random& random, Problem problem, const Execution& execution) {
  problem.time.step = random.real(0.01, 0.5);
  for (Species& species : problem.species) species.collisions = Collisions{random.real(1, 20), random.real(2, 10)};
  EngineFixture fixture(problem, execution);
  const Diagnostics before = fixture.measure();
  fixture.engine.operators.at(0)->apply(problem.time.step);
  const Diagnostics after = fixture.measure();
  CAPTURE(execution.shape, problem.formulation);
  const auto moments = local_moments(problem, before);
  REQUIRE(distance(local_moments(problem, after), moments) < 1e-13 * largest(moments));
  for (std::size_t s = 0; s < problem.species.size(); ++s) {
    const SpeciesDiagnostics &then = before.species[s], &now = after.species[s];
    if (problem.formulation == Formulation::sw) {
      REQUIRE(now.l2_norm < then.l2_norm);
      REQUIRE(distance(now.pressure, then.pressure) < 1e-13 * largest(moments));
    }
    const std::vector<VelocityAxis> axes = axes_of(problem.species[s]);
    for (std::size_t a = 0; a < axes.size(); ++a) {
      if (axes[a].modes > 20) REQUIRE(now.mode_tail_shares[a] < then.mode_tail_shares[a]);
    }
  }
}

}  // namespace

TEST_CASE("hypercollisions keep the moments at every point and never raise the SW norm") {
  for (unsigned seed = 0; seed < 60; ++seed) {
    for (const Execution& execution : launched_shapes()) {
      Random random(seed);
      CAPTURE(seed);
      check_hypercollisions(random, noisy_problem(random), execution);
    }
  }
}

TEST_CASE("hypercollisions keep the moments with more velocity axes, of which some have three modes") {
  for (unsigned seed = 0; seed < 12; ++seed) {
    for (const Execution& execution : launched_shapes()) {
      Random random(seed);
      CAPTURE(seed);
      check_hypercollisions(random,
                            random_box(random, all_dimensions[1 + seed % 4], 2, Fields::electrostatic, 0.002, false,
                                       seed < 6 ? 8 : 21),
                            execution);
    }
  }
}

TEST_CASE("moving the basis keeps f and the moments at every point") {
  const Formulation formulation = GENERATE(Formulation::sw, Formulation::sqrt);
  const int modes = GENERATE(8, 60, 801);
  for (const Execution& execution : launched_shapes()) {
    Problem problem = small_plasma(formulation, Integrator::rk3);
    problem.space.points = 9;
    problem.species[0].modes = modes;
    problem.species[0].adapt = Adaptation{0.1};
    problem.initial = initial_state(problem).snapshot;
    EngineFixture fixture(problem, execution);
    const Diagnostics before = fixture.measure();
    // As if the plasma had been slower by 0.3, and colder, when the basis was set.
    SavedArrays arrays;
    fixture.engine.operators.at(0)->declare(arrays);
    arrays.restore({{"species", {0, 0, 0, 0, 0, 0.0, 0.8, 0}}});
    fixture.engine.operators.at(0)->apply(0.05);

    const Diagnostics after = fixture.measure();
    CAPTURE(formulation, modes, execution.shape);
    CHECK(after.species[0].shift == Approx(0.6));
    CHECK(after.species[0].scale == Approx(before.species[0].scale / 0.8));
    CHECK(distance(local_moments(problem, after), local_moments(problem, before)) < 1e-13);
    Snapshot moved{0, formulation, problem.space.length, problem.space.points, {}};
    fixture.engine.download(moved);
    const std::vector<double> velocities{-3, -1, 0, 0.4, 2, 5};
    if (modes > 8)
      CHECK(distance(distribution(moved, velocities), distribution(*problem.initial, velocities)) < 1e-12);
  }
}

TEST_CASE("each axis of enough modes moves by itself, and keeps the moments at every point") {
  for (unsigned seed = 0; seed < 8; ++seed) {
    for (const Execution& execution : launched_shapes()) {
      Random random(seed);
      Problem problem = random_box(random, all_dimensions[1 + seed % 4], 2, Fields::electrostatic, 1e-4, false, 20);
      for (Species& species : problem.species) species.adapt = Adaptation{0.1};
      EngineFixture fixture(problem, execution);
      StepOperator& adaptation = *fixture.engine.operators.at(0);
      const Diagnostics before = fixture.measure();
      adaptation.anchor(before);
      SavedArrays arrays;
      adaptation.declare(arrays);
      Checkpoint saved = arrays.save();
      for (std::size_t s = 0; s < problem.species.size(); ++s) {
        for (double* mean : {&saved["species"][8 * s + 5], &saved["transverse_trackers"][4 * s],
                             &saved["transverse_trackers"][4 * s + 2]}) {
          mean[0] -= 0.3;
          mean[1] *= 0.9;
        }
      }
      arrays.restore(saved);
      adaptation.apply(0.01);
      const Diagnostics after = fixture.measure();
      CAPTURE(seed, execution.shape, problem.formulation);
      const auto moments = local_moments(problem, before);
      CHECK(distance(local_moments(problem, after), moments) < 1e-13 * largest(moments));
      const std::vector<VelocityAxis> axes = axes_of(problem.species[0]);
      for (std::size_t a = 0; a < axes.size(); ++a) {
        CHECK(after.species[0].shifts[a] - before.species[0].shifts[a] ==
              Approx(axes[a].modes >= 8 ? 0.3 : 0).margin(1e-12));
      }
    }
  }
}

TEST_CASE("exact conservation holds in every dimension and with either field model") {
  unsigned seed = 0;
  for (const Dimensions dimensions : all_dimensions) {
    for (const Fields fields : {Fields::electrostatic, Fields::maxwell}) {
      Random random(++seed);
      Problem problem = with_everything(random_box(random, dimensions, 4, fields, 0.003, false, 8));
      problem.time = {0.02, 1, seed % 3 == 0 ? Integrator::midpoint : Integrator::rk4};
      Simulation simulation(problem);
      const Diagnostics start = simulation.totals();
      simulation.advance(5);
      const Diagnostics end = simulation.totals();
      CAPTURE(dimensions, fields, problem.formulation);
      CHECK(std::abs(end.energy_correction) > 1e-12);
      CHECK(std::abs(end.total_energy - end.external_work - start.total_energy) < 1e-13 * start.total_energy);
      CHECK(std::abs(end.species[0].particles / start.species[0].particles - 1) < 1e-13);
      CHECK(end.gauss_error < 1e-13);
      for (int a = 0; a < 3 && fields == Fields::electrostatic; ++a) {
        CHECK(std::abs(end.momenta[a] - end.external_impulses[a] - start.momenta[a]) < 1e-13 * start.total_energy);
      }
    }
  }
}

TEST_CASE("exact conservation follows the external field with every integrator") {
  const Formulation formulation = GENERATE(Formulation::sw, Formulation::sqrt);
  for (const Integrator integrator : all_integrators) {
    Problem problem = with_everything(small_plasma(formulation, integrator));
    if (integrator == Integrator::gauss4) problem.space = {4 * pi, 13, fourier_order};
    if (integrator == Integrator::midpoint) problem.species[0].modes = 34;
    problem.time.step = 0.04;
    Simulation simulation(problem);
    const Diagnostics start = simulation.diagnostics();
    simulation.advance(150);
    const Diagnostics end = simulation.diagnostics();
    CAPTURE(formulation, integrator);
    CHECK(end.species[0].shift != start.species[0].shift);
    CHECK(std::abs(end.energy_correction) > 1e-12);
    CHECK(std::abs(end.total_energy - end.external_work - start.total_energy) < 1e-13 * start.total_energy);
    CHECK(std::abs(end.momentum - end.external_impulse - start.momentum) < 1e-13 * start.momentum);
    for (int s = 0; s < 2; ++s) CHECK(std::abs(end.species[s].particles / start.species[s].particles - 1) < 1e-13);
  }
}

TEST_CASE("the corrections account for the drift that they remove") {
  Problem problem = small_plasma(Formulation::sw, Integrator::midpoint);
  problem.species[0].modes = 12;
  problem.exact_conservation = true;
  Simulation simulation(problem);
  simulation.advance(100);
  const Diagnostics end = simulation.diagnostics();
  REQUIRE(std::abs(end.predicted_energy_drift) > 1e-3);
  CHECK(end.energy_correction == Approx(-end.predicted_energy_drift).epsilon(1e-9));
  CHECK(end.momentum_correction == Approx(-end.predicted_momentum_drift).epsilon(1e-9));
  CHECK(end.species[0].particles_correction == Approx(-end.species[0].predicted_particles_drift).epsilon(1e-9));
}

TEST_CASE("lost resolution is reported once with the setting to raise") {
  Problem problem = small_plasma(Formulation::sw, Integrator::split2);
  Simulation simulation(problem);
  std::string notices;
  int count = 0;
  for (int i = 0; i < 100; ++i) {
    const Diagnostics now = simulation.diagnostics();
    for (const std::string& notice : simulation.take_notices()) {
      REQUIRE(i > 0);
      notices += notice;
      ++count;
    }
    if (i == 0) CHECK(now.species[0].minimum_f >= 0);
    if (i == 99) CHECK(now.species[0].minimum_f < -1e-3);
    simulation.advance(10);
  }
  CHECK(count == 3);  // the modes of each species, and the points
  CHECK_THAT(notices, ContainsSubstring("raise species.electrons.modes"));
  CHECK_THAT(notices, ContainsSubstring("raise space.points"));
}

TEST_CASE("the minimum of f is that of the series at evenly spaced velocities") {
  Random random(71);
  for (int trial = 0; trial < 20; ++trial) {
    Problem problem = random_problem(random, 2);
    problem.formulation = problem.initial->formulation = Formulation::sw;
    Simulation simulation(problem);
    const Diagnostics measured = simulation.diagnostics();
    for (std::size_t s = 0; s < problem.species.size(); ++s) {
      Snapshot alone = *problem.initial;
      const Expansion series = alone.species[s];
      alone.species = {series};
      std::vector<double> velocities(round_up(2 * series.modes, 8));
      const double reach = series.scale * largest_node(series.modes);
      for (std::size_t i = 0; i < velocities.size(); ++i) {
        velocities[i] = series.shift + reach * (2.0 * i / (velocities.size() - 1) - 1);
      }
      const std::vector<double> f = distribution(alone, velocities);
      CHECK(measured.species[s].minimum_f == Approx(*std::min_element(f.begin(), f.end())).epsilon(1e-12));
    }
  }
}
