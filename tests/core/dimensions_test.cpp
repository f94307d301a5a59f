// More axes, magnetic fields and Maxwell's equations, through whole steps.
#include "core/problems.hpp"
#include "vlaskew/errors.hpp"

using namespace vlaskew;
using namespace vlaskew::test;

namespace {

/// The same plasma along one axis of a 3D3V box, uniform along the others and in their lowest mode.
Problem laid_along(const Problem& line, int axis) {
  const Snapshot start = initial_state(line).snapshot;
  Problem box = line;
  std::vector<Axis> axes{{1, 3}, {1, 4}, {1, 3}};
  axes[axis] = {line.space.length, line.space.points};
  set_axes(box.space, axes);
  Snapshot& state = box.initial.emplace(start);
  set_axes(state, axes);
  const std::size_t points = point_count(axes);
  const std::size_t stride = point_count({axes.begin(), axes.begin() + axis});
  for (std::size_t s = 0; s < line.species.size(); ++s) {
    const Expansion& series = start.species[s];
    std::vector<Basis> bases(3, {3, 0, 1});
    bases[axis] = {series.modes, series.shift, series.scale};
    set_axes(state.species[s], bases);
    box.species[s].perturbation = {};
    set_axes(box.species[s], {{bases[0].modes}, {bases[1].modes}, {bases[2].modes}});
    // So that the two other axes integrate to 1.
    const double factor = line.formulation == Formulation::sw ? 1 / (2 * std::sqrt(pi)) : 1;
    std::vector<double>& values = state.species[s].coefficients;
    values.assign(mode_count(state.species[s]) * points, 0);
    for (std::size_t n = 0; n < static_cast<std::size_t>(series.modes); ++n) {
      for (std::size_t j = 0; j < points; ++j) {
        values[n *
                   (axis == 0   ? 1
                    : axis == 1 ? 3
                                : 9) *
                   points +
               j] = factor * series.coefficients[n * start.points + j / stride % start.points];
      }
    }
  }
  return box;
}

}  // namespace

TEST_CASE("a 1D1V problem laid along any axis gives the 1D1V answer") {
  const Formulation formulation = GENERATE(Formulation::sw, Formulation::sqrt);
  for (const Integrator integrator : {Integrator::midpoint, Integrator::rk4, Integrator::split4}) {
    Problem line = small_plasma(formulation, integrator);
    line.space.points = 10;
    line.species[0].modes = 11;
    line.species[1].modes = 7;
    Simulation alone(line);
    alone.advance(3);
    const Diagnostics expected = alone.diagnostics();
    for (int axis = 0; axis < 3; ++axis) {
      Simulation box(laid_along(line, axis));
      box.advance(3);
      const Diagnostics found = box.diagnostics();
      CAPTURE(formulation, integrator, axis);
      CHECK(relative(found.electric_energy[axis], expected.field_energy) < 1e-13);
      CHECK(relative(found.momenta[axis], expected.momentum) < 1e-13);
      CHECK(relative(found.species[0].density[0], expected.species[0].density[0]) < 1e-13);
      const std::size_t points = found.potential.size();
      CHECK(found.species[0].heat_flux[axis * points] == Approx(expected.species[0].heat_flux[0]).margin(1e-13));
      CHECK(found.predicted_energy_drift == Approx(expected.predicted_energy_drift).margin(1e-13));
    }
  }
}

TEST_CASE("midpoint conserves what the table of the method says, in every dimension") {
  unsigned seed = 0;
  for (const Dimensions dimensions : all_dimensions) {
    for (const Fields fields : {Fields::electrostatic, Fields::magnetised, Fields::maxwell}) {
      for (const Formulation formulation : {Formulation::sw, Formulation::sqrt}) {
        Random random(++seed);
        const bool sw = formulation == Formulation::sw;
        Problem problem = centred(
            random_box(random, dimensions, std::array{2, 4, 6, 8, spectral_order}[seed % 5], fields, 0.05, sw));
        set_formulation(problem, formulation);
        Simulation simulation(problem);
        const Diagnostics start = simulation.totals();
        simulation.advance(3);
        const Diagnostics end = simulation.totals();
        CAPTURE(dimensions, fields, formulation);
        REQUIRE(relative(end.kinetic_energy, start.kinetic_energy) > 1e-8);
        CHECK(relative(end.species[0].l2_norm, start.species[0].l2_norm) < 1e-13);
        CHECK(relative(end.species[0].particles, start.species[0].particles) < 1e-13);
        CHECK(relative(end.total_energy, start.total_energy + (sw ? 0 : end.predicted_energy_drift)) < 1e-13);
        CHECK(end.gauss_error < 1e-13);
        CHECK(end.magnetic_divergence < 1e-13);
      }
    }
  }
}

TEST_CASE("with more axes each integrator has its order, and the budgets close") {
  const Formulation formulation = GENERATE(Formulation::sw, Formulation::sqrt);
  const Fields fields = GENERATE(Fields::electrostatic, Fields::maxwell);
  Random random(5);
  Problem problem = random_box(random, {2, 3}, fields == Fields::maxwell ? 4 : spectral_order, fields, 0.02, true);
  set_formulation(problem, formulation);
  drive(problem);
  problem.time = {1. / 64, 0.5, Integrator::gauss6};
  problem.solver.tolerance = 2e-15;
  const Snapshot exact = final_state(problem);
  for (const auto& [integrator, order] :
       {std::pair{Integrator::rk3, 3}, {Integrator::rk4, 4}, {Integrator::split2, 2}, {Integrator::split4, 4}}) {
    const bool splits = integrator == Integrator::split2 || integrator == Integrator::split4;
    // Correcting Gauss's law is a splitting too, of first order in a defect that only noise makes large.
    if (fields == Fields::maxwell && (splits || formulation == Formulation::sqrt)) continue;
    problem.time = {integrator == Integrator::split4 ? 1. / 16 : 1. / 32, 0.5, integrator};
    const double coarse = distance(final_state(problem), exact);
    problem.time.step /= 2;
    Simulation simulation(problem);
    const Diagnostics start = simulation.totals();
    simulation.advance(timeline(problem).steps());
    const Diagnostics end = simulation.totals();
    CAPTURE(formulation, fields, integrator, coarse);
    CHECK(std::log2(coarse / distance(simulation.snapshot(), exact)) == Approx(order).margin(0.1));
    CHECK(end.total_energy - start.total_energy ==
          Approx(end.external_work + end.predicted_energy_drift).epsilon(1e-2));
  }
}

TEST_CASE("Maxwell keeps energy, particles and both of Gauss's laws over a thousand steps", "[slow]") {
  const Formulation formulation = GENERATE(Formulation::sw, Formulation::sqrt);
  Random random(3);
  Problem problem = centred(random_box(random, {2, 3}, 4, Fields::maxwell, 0.001, true, 9));
  set_formulation(problem, formulation);
  problem.exact_conservation = formulation == Formulation::sqrt;
  problem.time = {0.05, 50};
  Simulation simulation(problem);
  const Diagnostics start = simulation.totals();
  simulation.advance(1000);
  const Diagnostics end = simulation.totals();
  CAPTURE(formulation);
  CHECK(relative(end.total_energy, start.total_energy) < 1e-12);
  CHECK(relative(end.species[0].particles, start.species[0].particles) < 1e-12);
  CHECK(end.gauss_error < 1e-12);
  CHECK(end.magnetic_divergence < 1e-12);
}

TEST_CASE("the Krylov iterations hardly grow with the speed of light") {
  const auto iterations = [](Dimensions dimensions, double light_speed) {
    Random random(11);
    Problem problem = random_box(random, dimensions, 4, Fields::maxwell, 0.01);
    problem.field.light_speed = light_speed;
    // The same energy in B.
    std::vector<double>& fields = problem.initial->fields;
    for (std::size_t i = fields.size() / 2; i < fields.size(); ++i) fields[i] /= light_speed;
    problem.time = {0.1, 1};
    Simulation simulation(problem);
    simulation.advance(10);
    return simulation.totals().krylov_iterations;
  };
  for (const Dimensions dimensions : {Dimensions{1, 2}, Dimensions{2, 3}}) {
    CAPTURE(dimensions);
    CHECK(iterations(dimensions, 1000) <= 1.25 * iterations(dimensions, 10));
  }
}

TEST_CASE("a steady external field is evaluated once") {
  Random random(2);
  Problem problem = random_box(random, {2, 2}, 2, Fields::magnetised, 0.01);
  int calls = 0;
  Function& field = problem.field.external_magnetic[2];
  field.evaluate_at = [&](const Places& places, double* values) {
    ++calls;
    std::fill_n(values, places.count, 0.5);
  };
  field.steady = true;
  if (GENERATE(false, true)) drive(problem);
  Simulation simulation(problem);
  calls = 0;
  simulation.advance(3);
  CHECK(calls == 1);
}

TEST_CASE("a problem too large for memory is refused at once, up to the largest counts") {
  Problem problem = small_plasma(Formulation::sw, GENERATE(Integrator::gauss6, Integrator::split4));
  const int side = GENERATE(256, 1024);
  set_axes(problem.space, {{1, side}, {1, side}, {1, side}});
  for (Species& species : problem.species) set_axes(species, {{side / 4 - 1}, {side / 4 - 1}, {side / 4 - 1}});
  CHECK(static_cast<double>(memory_estimate(problem)) > 2 * 8 * std::pow(side * (side / 4.0 - 1), 3));
  CHECK_THROWS_WITH(Simulation(problem), ContainsSubstring("memory"));
}

TEST_CASE("the memory of midpoint follows its restart and history") {
  Problem problem = small_plasma(Formulation::sw, Integrator::midpoint);
  problem.species.resize(1);
  set_axes(problem.space, {{1, 32}, {1, 32}, {1, 32}});
  set_axes(problem.species[0], {{9}, {9}, {9}});
  const double state = 8 * std::pow(32 * 9, 3);
  problem.solver = {1e-13, Preconditioner::automatic, 4, 1};
  if (!build_info().gpu) CHECK(static_cast<double>(memory_estimate(problem)) < 14 * state);
  problem.time.integrator = Integrator::rk4;
  CHECK(static_cast<double>(memory_estimate(problem)) < 5 * state);
}
