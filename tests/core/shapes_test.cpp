// All shapes take the same steps.
#include <limits>

#include "core/problems.hpp"
#include "kernels/backend/compat.hpp"

using namespace vlaskew;
using namespace vlaskew::test;

namespace {

std::vector<double> budgets(const Diagnostics& d) {
  return {d.total_energy,
          d.momentum,
          d.predicted_energy_drift,
          d.predicted_momentum_drift,
          d.external_work,
          d.external_impulse,
          d.energy_correction,
          d.momentum_correction,
          d.species[1].shift,
          d.species[1].scale,
          d.species[0].minimum_f,
          d.species[0].grid_tail_share,
          d.species[1].mode_tail_share,
          d.species[1].predicted_particles_drift};
}

void require_same_steps(const Problem& problem, const std::vector<Execution>& shapes) {
  Simulation first(problem, shapes[0]);
  first.advance(3);
  for (std::size_t i = 1; i < shapes.size(); ++i) {
    Simulation other(problem, shapes[i]);
    other.advance(3);
    CAPTURE(i, problem.formulation, problem.time.integrator);
    CHECK(distance(other.snapshot(), first.snapshot()) < 1e-11);
    CHECK(distance(budgets(other.diagnostics()), budgets(first.diagnostics())) < 1e-11);
  }
}

}  // namespace

TEST_CASE("the GPU shapes with teams of several threads equal the CPU shape") {
  const Formulation formulation = GENERATE(Formulation::sw, Formulation::sqrt);
  for (const Integrator integrator : all_integrators) {
    Problem problem = with_everything(small_plasma(formulation, integrator));
    if (integrator == Integrator::gauss4) problem.solver.preconditioner = Preconditioner::streaming;
    if (integrator == Integrator::split2) problem.space.points = 37;
    if (integrator == Integrator::midpoint) problem.species[1].modes = 20;
    if (integrator == Integrator::rk3) problem.space = {4 * pi, 13, fourier_order};
    require_same_steps(problem, all_shapes());
  }
}

TEST_CASE("gravity, no field and forces on single species agree in all shapes, and resume bit for bit") {
  const FieldModel model = GENERATE(FieldModel::poisson, FieldModel::gravity, FieldModel::none);
  const Formulation formulation = GENERATE(Formulation::sw, Formulation::sqrt);
  CAPTURE(model);
  for (const Integrator integrator : {Integrator::midpoint, Integrator::rk4, Integrator::split4}) {
    Problem problem =
        with_own_forces(with_relaxation(with_everything(small_plasma(formulation, integrator))), model);
    if (model == FieldModel::none) problem.fixed_species.clear();
    problem.time = {0.02, 0.12, integrator};
    require_same_steps(problem, all_shapes());

    Simulation first(problem), second(problem);
    first.advance(3);
    second.restore(first.checkpoint());
    for (Simulation* simulation : {&first, &second}) simulation->advance(3);
    CHECK((second.checkpoint() == first.checkpoint()));
  }
}

TEST_CASE("Dougherty's collisions are the same when threads share a column") {
  Problem problem = small_plasma(Formulation::sw, Integrator::rk4);
  problem.time.step = 0.005;
  problem.species[0].modes = GENERATE(8, 19, 130);
  problem.species[0].dougherty = {40};
  std::vector<Execution> shapes = all_shapes();
  if (!build_info().gpu) shapes = {{Shape::vector}, {Shape::grid, 0, 4}};
  require_same_steps(problem, shapes);
}

TEST_CASE("in every dimension, the GPU shapes equal the CPU shape and a checkpoint continues bit for bit") {
  unsigned seed = 0;
  for (const Dimensions dimensions : all_dimensions) {
    for (const Integrator integrator : {Integrator::midpoint, Integrator::rk4, Integrator::split2}) {
      Random random(++seed);
      const bool splits = integrator == Integrator::split2;
      const Fields fields = splits ? Fields::electrostatic : seed % 2 == 0 ? Fields::maxwell : Fields::magnetised;
      Problem problem = with_everything(
          random_box(random, dimensions, seed % 5 == 0 ? spectral_order : 4, fields, 0.003, splits, 8));
      problem.time = {0.02, 0.04, integrator};
      if (integrator == Integrator::midpoint) problem.solver.preconditioner = Preconditioner::streaming;
      CAPTURE(dimensions, integrator, fields, problem.formulation);
      std::optional<Snapshot> expected;
      std::vector<Execution> shapes = all_shapes();
      shapes.pop_back();
      for (const Execution& execution : shapes) {
        Simulation whole(problem, execution);
        whole.advance();
        Simulation resumed(problem, execution);
        resumed.restore(whole.checkpoint());
        whole.advance();
        resumed.advance();
        CHECK(resumed.checkpoint() == whole.checkpoint());
        if (!expected) expected = whole.snapshot();
        CHECK(distance(whole.snapshot(), *expected) < 1e-11);
      }
    }
  }
}

TEST_CASE("splitting takes the same step in the unrolled and the general transforms") {
  SKIP_WITHOUT_CPU_TUNING();
  for (const int points : {6, 8, 10, 12, 16, 20, 24, 32, 40}) {
    Problem problem = small_plasma(Formulation::sw, Integrator::split2);
    problem.space.points = points;
    problem.time.step = 2;
    problem.time.end = 6;
    problem.watched = false;  // such a step blows up, the same way in each
    require_same_steps(problem, {{Shape::automatic}, {Shape::grid, 0, 1}});
  }
}

TEST_CASE("a weak force's series equals the rotation in its eigenbasis") {
  SKIP_WITHOUT_CPU_TUNING();
  const int modes = GENERATE(17, 66, 129);
  for (const double field : {0.0, 0.01, 0.3, 3.0, 30.0}) {
    Problem problem = small_plasma(modes % 2 == 0 ? Formulation::sqrt : Formulation::sw, Integrator::split2);
    problem.species[0].modes = modes;
    problem.external_field = function([field](double x, double /*t*/) { return field * std::cos(x); });
    CAPTURE(modes, field);
    problem.time.end = 0.2;
    CHECK(distance(final_state(problem), final_state(problem, {Shape::grid, 0, 1})) < 1e-14);
  }
}

TEST_CASE("several threads equal one") {
  for (const Integrator integrator : {Integrator::midpoint, Integrator::rk3, Integrator::split4}) {
    Problem problem = with_everything(small_plasma(Formulation::sqrt, integrator));
    problem.space.points = 510;
    problem.species[0].modes = 131;
    problem.time.step = 0.001;
    if (integrator == Integrator::midpoint) problem.solver.preconditioner = Preconditioner::streaming;
    require_same_steps(problem, {{Shape::automatic, 1}, {Shape::automatic, 0}});
  }
}

TEST_CASE("the caller's threads keep their subnormal numbers") {
  Problem problem = small_plasma(Formulation::sw, Integrator::midpoint);
  problem.space.points = 1000;
  Simulation(problem).advance();
  int flushing = 0;
#if !VLASKEW_GPU
#pragma omp parallel reduction(+ : flushing)
#endif
  {
    const volatile double tiny = std::numeric_limits<double>::min();
    flushing += tiny / 2 == 0 ? 1 : 0;
  }
  CHECK(flushing == 0);
}

TEST_CASE("members that advance together equal those that run alone") {
  const Execution team = all_shapes().back();
  std::vector<Problem> problems;
  for (const Integrator integrator : {Integrator::midpoint, Integrator::midpoint, Integrator::split4}) {
    problems.push_back(small_plasma(Formulation::sw, integrator));
    problems.back().species[0].drift = 0.2 * static_cast<double>(problems.size());
    problems.back().time.end = 0.2;
  }
  problems[1].external_field = function([](double /*x*/, double t) { return std::sqrt(0.1 - t); });
  std::vector<Simulation> members;
  members.reserve(problems.size());
  for (const Problem& problem : problems) members.emplace_back(problem, team);

  const auto errors = advance_together({&members[0], &members[1], &members[2]}, 4);
  REQUIRE(errors[1]);
  CHECK(members[1].steps_taken() == 2);
  for (const int i : {0, 2}) {
    REQUIRE(!errors[i]);
    CHECK(distance(members[i].snapshot(), final_state(problems[i])) < 1e-11);
  }
}

TEST_CASE("a checkpoint continues bit for bit in every shape") {
  const Integrator integrator = GENERATE(Integrator::midpoint, Integrator::gauss4, Integrator::split4);
  for (const Execution& execution : all_shapes()) {
    Problem problem = with_everything(small_plasma(Formulation::sqrt, integrator));
    if (integrator == Integrator::gauss4) problem.solver.preconditioner = Preconditioner::streaming;
    problem.species[1].modes = 17;  // its node at zero starts a cache line
    Simulation whole(problem, execution);
    whole.advance(7);
    Simulation resumed(problem, execution);
    resumed.restore(whole.checkpoint());
    whole.advance(3);
    resumed.advance(3);
    CHECK(resumed.checkpoint() == whole.checkpoint());
  }
}
