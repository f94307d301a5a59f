// Collisions, absorbing layers and fixed species, in the engine.
#include "core/problems.hpp"
#include "vlaskew/errors.hpp"

using namespace vlaskew;
using namespace vlaskew::test;

namespace {

struct CollisionCase {
  Formulation formulation;
  Rate Species::*rate;
  double anisotropy_decay;  ///< the rate at which unequal temperatures relax, divided by the collision rate
};
const CollisionCase collision_cases[] = {{Formulation::sw, &Species::dougherty, 2},
                                         {Formulation::sw, &Species::bgk, 1},
                                         {Formulation::sqrt, &Species::bgk, 1}};

/// In so long a box nothing streams, so that a step is its collisions alone.
Problem still_gas(const CollisionCase& collisions, const std::vector<VelocityAxis>& axes, double rate,
                  int space_axes = 1) {
  Problem problem;
  problem.formulation = collisions.formulation;
  set_axes(problem.space, std::vector<Axis>(space_axes, {1e25, space_axes == 1 ? 19 : 3}));
  problem.time = {0.1, 1, Integrator::rk3};
  Species& gas = problem.species.emplace_back();
  gas.name = "gas";
  gas.charge = 0;
  gas.mass = 2;
  set_axes(gas, axes);
  gas.*collisions.rate = {rate};
  return problem;
}

Problem flowing_plasma(Dimensions dimensions, Formulation formulation, Fields fields, Integrator integrator) {
  Problem problem;
  problem.formulation = formulation;
  set_axes(problem.space, std::vector<Axis>(dimensions.space, {4 * pi, dimensions.space == 1 ? 11 : 4}));
  problem.time = {0.05, 0.2, integrator};
  Species& electrons = problem.species.emplace_back();
  electrons.name = "electrons";
  electrons.perturbation.amplitude = 0.2;
  electrons.perturbation.transverse[0] = dimensions.space > 1 ? 1 : 0;
  std::vector<VelocityAxis> axes(dimensions.velocity, {5, 0.05, 1.1});
  axes[0] = {11, 0.1, 1};
  set_axes(electrons, axes);
  if (fields == Fields::maxwell) {
    problem.field.model = FieldModel::maxwell;
    problem.field.light_speed = 5;
  }
  drive(problem);
  return with_relaxation(problem);
}

}  // namespace

TEST_CASE("Collisions leave a Maxwellian as it is") {
  for (const CollisionCase& collisions : collision_cases) {
    for (const double rate : {0.3, 1e3}) {
      for (int dimensions = 1; dimensions <= 3; ++dimensions) {
        CAPTURE(collisions.formulation, collisions.anisotropy_decay, rate, dimensions);
        std::vector<VelocityAxis> axes(dimensions, {4, -0.3, 1.5});
        // Along x the basis is not the Maxwellian's own.
        axes[0] = {61, 0.5, 1.5, 0.1, collisions.formulation == Formulation::sw ? 1.7 : 1.9};
        const Problem problem = still_gas(collisions, axes, rate);
        CHECK(distance(final_state(problem), initial_state(problem).snapshot) < 1e-14);
      }
    }
  }
}

TEST_CASE("Unequal temperatures relax at twice the frequency under Dougherty, and at the frequency under BGK") {
  for (const CollisionCase& collisions : collision_cases) {
    for (const auto& axes : std::vector<std::vector<VelocityAxis>>{{{15, 0.4, 1}, {12, 0, 1.6}},
                                                                   {{9, 0, 1.2}, {5, 1, 1}, {7, 0, 1.4}}}) {
      CAPTURE(collisions.formulation, collisions.anisotropy_decay, axes.size());
      Problem problem = still_gas(collisions, axes, 0.7, 2);
      problem.time.end = 0.95;
      Simulation simulation(problem);
      const auto anisotropy = [&] {
        const std::vector<double> pressure = simulation.diagnostics().species[0].pressure;
        return pressure.back() - pressure.front();
      };
      const double first = anisotropy();
      simulation.advance(10);
      CHECK(anisotropy() / first == Approx(std::exp(-collisions.anisotropy_decay * 0.7 * 0.95)).epsilon(1e-11));
    }
  }
}

TEST_CASE("Collisions at 100 times the inverse step keep three moments at every point, and reach the Maxwellian",
          "[slow]") {
  for (const CollisionCase& collisions : collision_cases) {
    for (const Dimensions dimensions : all_dimensions) {
      CAPTURE(collisions.formulation, collisions.anisotropy_decay, dimensions);
      std::vector<VelocityAxis> axes(dimensions.velocity, {dimensions.velocity == 2 ? 16 : 9, 0.2, 1.1});
      axes[0].modes = dimensions.space == 2 ? 24 : 25;
      Problem problem = still_gas(collisions, axes, 1000, dimensions.space);
      Species& gas = problem.species[0];
      gas.perturbation.amplitude = 0.5;
      gas.profiles.drift[0] = function([](double x, double /*t*/) { return 0.4 * std::sin(2e-25 * pi * x); });
      gas.profiles.thermal_speed[0] =
          function([](double x, double /*t*/) { return 1 + 0.2 * std::cos(2e-25 * pi * x); });
      // Mode 3 carries a heat flux.
      Snapshot& start = problem.initial.emplace(initial_state(problem).snapshot);
      const std::size_t points = point_count(axes_of(start));
      for (std::size_t j = 0; j < points; ++j)
        start.species[0].coefficients[3 * points + j] += 0.02 * start.species[0].coefficients[j];

      Simulation simulation(problem);
      const SpeciesDiagnostics before = simulation.diagnostics().species[0];
      simulation.advance(10);
      const SpeciesDiagnostics after = simulation.diagnostics().species[0];
      CHECK(distance(after.density, before.density) < 1e-13);
      CHECK(distance(after.mean_velocity, before.mean_velocity) < 1e-13);
      CHECK(distance(after.temperature, before.temperature) < 1e-13);
      CHECK(largest(after.heat_flux) < 0.01 * largest(before.heat_flux));
      CHECK(after.l2_norm < 1.1 * before.l2_norm);
    }
  }
}

TEST_CASE("Dougherty's operator damps each Hermite moment at its order times the frequency") {
  // With the basis' own temperature the operator is triangular, so the highest mode that is set shows its rate.
  Problem problem = still_gas(collision_cases[0], {{21, 0, 1}}, 0.2);
  problem.time.step = 0.005;
  Snapshot& start = problem.initial.emplace(initial_state(problem).snapshot);
  std::vector<double>& values = start.species[0].coefficients;
  for (std::size_t j = 0; j < 19; ++j) {
    values[7 * 19 + j] = 1e-3;
    values[19 + j] = -1e-3 * std::sqrt(7 * 15.0 / 48);  // so that there is no flow
  }
  CHECK(final_state(problem).species[0].coefficients[7 * 19] == Approx(1e-3 * std::exp(-7 * 0.2)).epsilon(1e-5));
}

TEST_CASE("Relaxation is of second order in time, with every integrator and a shortened last step", "[slow]") {
  for (const Formulation formulation : {Formulation::sw, Formulation::sqrt}) {
    for (const Integrator integrator : all_integrators) {
      CAPTURE(formulation, integrator);
      Problem problem = with_relaxation(small_plasma(formulation, integrator));
      for (Species& species : problem.species) species.collisions = Collisions{2, 2};
      const auto run = [&](double step) {
        problem.time = {step, 0.41, integrator};
        return final_state(problem);
      };
      const Snapshot coarse = run(0.04), middle = run(0.02), fine = run(0.01);
      CHECK(distance(coarse, middle) / distance(middle, fine) > 3.6);
    }
  }
}

TEST_CASE("The budgets close with krook and a fixed species, and exact conservation respects them", "[slow]") {
  for (const Dimensions dimensions : all_dimensions) {
    for (const int variant : {0, 1, 2, 3}) {
      const bool maxwell = variant % 2 != 0, exact = variant >= 2;
      const bool root = exact && (dimensions.space + dimensions.velocity + variant) % 2 == 0;
      CAPTURE(dimensions, maxwell, exact, root);
      Problem problem = flowing_plasma(dimensions, root ? Formulation::sqrt : Formulation::sw,
                                       maxwell ? Fields::maxwell : Fields::electrostatic,
                                       !exact    ? Integrator::midpoint
                                       : maxwell ? Integrator::rk4
                                                 : Integrator::split2);
      problem.exact_conservation = exact;
      if (exact) problem.species[0].adapt = Adaptation{0.01};
      Simulation simulation(problem);
      const Diagnostics first = simulation.totals();
      simulation.advance(4);
      const Diagnostics last = simulation.totals();
      const double size = first.total_energy, drifts = exact ? 0 : 1;
      const SpeciesDiagnostics& electrons = last.species[0];
      CHECK(std::abs(last.krook_energy) > 1e-6 * size);
      CHECK(std::abs(last.total_energy - first.total_energy - last.external_work - last.krook_energy -
                     drifts * last.predicted_energy_drift) < 1e-12 * size);
      CHECK(std::abs(electrons.particles - first.species[0].particles - electrons.krook_particles) < 1e-12 * size);
      for (int a = 0; a < 3 && !maxwell; ++a) {
        CHECK(std::abs(last.momenta[a] - first.momenta[a] - last.external_impulses[a] - last.krook_momenta[a] -
                       drifts * last.predicted_momentum_drifts[a]) < 1e-12 * size);
      }
      CHECK(last.gauss_error < 1e-12);
      // A true correction is only the integrator's error.
      CHECK(std::abs(last.momentum_correction) < 1e-3 * size);
    }
  }
}

TEST_CASE("Relaxation gives the same in every shape, and resumes bit for bit", "[slow]") {
  for (const Dimensions dimensions : {Dimensions{1, 1}, {2, 2}, {1, 3}}) {
    for (const Formulation formulation : {Formulation::sw, Formulation::sqrt}) {
      CAPTURE(dimensions, formulation);
      Problem problem = flowing_plasma(dimensions, formulation, Fields::electrostatic, Integrator::rk4);
      problem.species[0].adapt = Adaptation{0.01};
      const Snapshot expected = final_state(problem);
      for (const Execution& execution : all_shapes()) {
        Simulation whole(problem, execution), resumed(problem, execution);
        whole.advance(2);
        resumed.advance(1);
        resumed.restore(whole.checkpoint());
        whole.advance(2);
        // Reading the diagnostics or a snapshot must not change the run.
        for (int step = 0; step < 2; ++step) {
          CHECK(resumed.diagnostics().time == resumed.snapshot().time);
          resumed.advance(1);
        }
        CHECK(resumed.checkpoint() == whole.checkpoint());
        CHECK(distance(whole.snapshot(), expected) < 1e-13);
      }
    }
  }
}

TEST_CASE("Relaxation gives the same on several threads, in a batch, and on a Fourier grid") {
  for (const Formulation formulation : {Formulation::sw, Formulation::sqrt}) {
    Problem problem = with_relaxation(small_plasma(formulation, Integrator::rk4));
    problem.time = {0.002, 0.006, Integrator::rk4};
    problem.space = {4 * pi, 31, spectral_order};
    Problem other = problem;
    other.species[0].bgk = {5};
    Simulation one(problem, all_shapes().back()), two(other, all_shapes().back());
    advance_together({&one, &two}, 3);
    CHECK(distance(one.snapshot(), final_state(problem)) < 1e-13);
    CHECK(distance(two.snapshot(), final_state(other)) < 1e-13);
    other = problem;
    other.space.order = fourier_order;
    CHECK(distance(final_state(other), final_state(problem)) < 1e-10);
    problem.space = {4 * pi, 1030, 4};
    problem.time = {0.0005, 0.001, Integrator::rk4};
    CHECK(distance(final_state(problem, {Shape::automatic, 1}), final_state(problem)) < 1e-13);
  }
}

TEST_CASE("A row of diagnostics describes the same state as a snapshot, at every step") {
  Simulation simulation(with_relaxation(small_plasma(Formulation::sw, Integrator::rk4)));
  for (int step = 0; step < 9; ++step) {
    simulation.advance();
    const Expansion series = simulation.snapshot().species[0];
    double norm = 0;
    for (const double value : series.coefficients) norm += 4 * pi / 20 * series.scale * value * value;
    CHECK(simulation.totals().species[0].l2_norm == Approx(norm).epsilon(1e-13));
  }
}

TEST_CASE("krook returns to the initial distribution, whatever the basis has become") {
  for (const Formulation formulation : {Formulation::sw, Formulation::sqrt}) {
    CAPTURE(formulation);
    Problem problem = still_gas({formulation, &Species::krook, 0}, {{41, 0.2, 1}}, 2);
    Problem other = problem;
    other.species[0].drift = 0.9;
    other.species[0].density = 2;
    const Snapshot elsewhere = initial_state(other).snapshot;
    for (const bool adapts : {false, true}) {
      if (adapts) problem.species[0].adapt = Adaptation{};
      if (adapts) problem.initial = elsewhere;
      Simulation simulation(problem);
      if (!adapts) simulation.set_state(elsewhere);
      simulation.advance(5);
      const double density = simulation.diagnostics().species[0].density[0];
      if (formulation == Formulation::sw) CHECK(density == Approx(1 + std::exp(-1.0)).epsilon(1e-12));
      simulation.advance(150);
      const SpeciesDiagnostics end = simulation.diagnostics().species[0];
      CHECK(end.density[0] == Approx(1).epsilon(1e-10));
      CHECK(end.mean_velocity[0] == Approx(0.2).epsilon(1e-10));
      CHECK(end.temperature[0] == Approx(2).epsilon(1e-10));
      CHECK((end.shift < 0.5) == adapts);
    }
  }
}

TEST_CASE("A retried step relaxes for as long as it lasts") {
  Problem problem = small_plasma(Formulation::sw, Integrator::midpoint);
  problem.time = {8, 8};
  problem.solver.preconditioner = Preconditioner::none;
  problem.solver.restart = 2;
  Species& gas = problem.species[1];
  gas.charge = gas.perturbation.amplitude = 0;
  gas.krook = {0.1};
  gas.density = 2;
  problem.initial = initial_state(problem).snapshot;
  gas.density = 1;
  Simulation simulation(problem);
  simulation.advance();
  CHECK(simulation.checkpoint().at("counts")[3] == 1);
  CHECK(simulation.diagnostics().species[1].density[0] == Approx(1 + std::exp(-0.8)).epsilon(1e-12));
}
