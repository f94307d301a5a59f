// The splitting's changes of basis, by products and by shears.
#include <limits>

#include "basis/eigenbasis.hpp"
#include "core/problems.hpp"

using namespace vlaskew;
using namespace vlaskew::test;

namespace {

void add_shear(const PreciseMatrix& shear, const long double* from, int rows, long double* to, int columns) {
  for (int r = 0; r < rows; ++r) {
    for (int c = 0; c < columns; ++c) to[c] += from[r] * shear[r][c];
  }
}

/// Noise in every mode, so that no node is idle.
Problem noisy_problem(Formulation formulation, int modes, double amplitude) {
  Random random(modes);
  Problem problem;
  problem.formulation = formulation;
  problem.space = {4 * pi, 13, 4};
  Species species;
  species.name = "electrons";
  species.charge = -1;
  species.mass = 1;
  species.modes = modes;
  problem.species = {species};
  std::vector<double> values = random.values(static_cast<std::size_t>(modes) * problem.space.points);
  for (double& value : values) value *= amplitude;
  problem.initial =
      Snapshot{0, formulation, problem.space.length, problem.space.points, {{species.name, modes, 0.2, 1, values}}};
  return problem;
}

}  // namespace

TEST_CASE("three shears with small entries lead from the velocity's eigenbasis to the force's") {
  Random random(7);
  for (int modes = 3; modes <= 260; ++modes) {
    const Eigenbasis basis(modes, true);
    const int leading = basis.leading;
    for (int parity = 0; parity < 2; ++parity) {
      const HalfBasis& half = basis.halves[parity];
      const int trailing = half.count - leading;
      const std::vector<double> coefficients = random.values(half.count);
      std::vector<long double> values(half.count);
      std::vector<long double> expected(half.count);
      for (int i = 0; i < half.count; ++i) {
        for (int m = 0; m < half.count; ++m) {
          values[i] += half.vectors[i][m] * coefficients[m];
          expected[i] += basis.sheared_sign(i) * basis.force(parity, i, m) * coefficients[m];
        }
      }
      add_shear(half.outer, values.data() + leading, trailing, values.data(), leading);
      add_shear(half.inner, values.data(), leading, values.data() + leading, trailing);
      add_shear(half.outer, values.data() + leading, trailing, values.data(), leading);

      long double error = 0;
      long double entry = 0;
      for (int i = 0; i < half.count; ++i) error = std::max(error, std::abs(values[i] - expected[i]));
      for (int a = 0; a < trailing; ++a) {
        for (int b = 0; b < leading; ++b) entry = std::max(entry, std::abs(half.outer[a][b]));
      }
      CAPTURE(modes, parity);
      REQUIRE(error < 1e5 * std::numeric_limits<long double>::epsilon());
      REQUIRE(entry < 10);
    }
  }
}

TEST_CASE("splitting by shears agrees with gauss6 in every shape") {
  // Every remainder by 4; halves that fit the registers, and that take one band more.
  const int modes = GENERATE(43, 47, 49, 54, 93, 95, 96, 97, 126, 129, 251);
  Problem problem = noisy_problem(modes % 2 == 0 ? Formulation::sqrt : Formulation::sw, modes, 0.1);
  problem.time = {0.001, 0.006, Integrator::gauss6};
  const Snapshot expected = final_state(problem);
  problem.time.integrator = Integrator::split4;
  CAPTURE(modes);
  for (const Execution& execution : all_shapes())
    CHECK(distance(final_state(problem, execution), expected) < 1e-11);
}

TEST_CASE("splitting by shears keeps the norm over a thousand steps", "[slow]") {
  const Formulation formulation = GENERATE(Formulation::sw, Formulation::sqrt);
  const Integrator integrator = GENERATE(Integrator::split2, Integrator::split4);
  Problem problem = small_plasma(formulation, integrator);
  problem.time.step = 0.5;
  problem.species[0].modes = 255;
  problem.species[1].modes = GENERATE(47, 129);
  Simulation simulation(problem);
  const Diagnostics start = simulation.diagnostics();
  simulation.advance(1000);
  const Diagnostics end = simulation.diagnostics();
  CAPTURE(formulation, integrator, problem.species[1].modes);
  for (int s = 0; s < 2; ++s) CHECK(std::abs(end.species[s].l2_norm / start.species[s].l2_norm - 1) < 1e-12);
}

TEST_CASE("every length of a column takes the same splitting step in the CPU's panels as in plain products") {
  SKIP_WITHOUT_CPU_TUNING();
  for (int modes = 3; modes <= 53; ++modes) {
    Problem problem = noisy_problem(modes % 2 == 0 ? Formulation::sqrt : Formulation::sw, modes, 0.1);
    problem.time = {0.1, 0.1, Integrator::split4};
    CAPTURE(modes);
    CHECK(distance(final_state(problem), final_state(problem, {Shape::grid, 0, 1})) < 1e-13);
  }
}

TEST_CASE("splitting agrees with gauss6 with shears along any axis, and with or without a shift") {
  using Counts = std::vector<int>;
  // Lanes of nodes and of columns, several spans of points, ragged last panels, and unrolled transforms.
  const auto [points, modes] = GENERATE(
      table<Counts, Counts>({{{43}, {47, 3}}, {{12, 6}, {5, 23}}, {{3, 8}, {21, 3, 5}}, {{5, 3, 6}, {3, 3, 51}}}));
  const bool shifted = GENERATE(false, true);
  Random random(modes.front());
  Problem problem = random_box(random, {static_cast<int>(points.size()), static_cast<int>(modes.size())}, 4,
                               Fields::electrostatic);
  resize(random, problem, points, modes);
  Expansion& series = problem.initial->species[0];
  for (double& value : series.coefficients) value *= 0.03;
  std::vector<Basis> bases = axes_of(series);
  for (Basis& basis : bases) basis.shift *= shifted ? 1 : 0;
  set_axes(series, bases);
  problem.time = {0.001, 0.002, Integrator::gauss6};
  const Snapshot expected = final_state(problem);
  problem.time.integrator = Integrator::split4;
  CAPTURE(points, modes, shifted);
  CHECK(distance(final_state(problem), expected) < 1e-11);
}

TEST_CASE("a state that outgrows the caches takes the same splitting step as in plain products", "[slow]") {
  SKIP_WITHOUT_CPU_TUNING();
  const auto modes = GENERATE(std::vector{15, 101}, std::vector{53, 29});
  Random random(modes.front());
  Problem problem = random_box(random, {2, 2}, 4, Fields::electrostatic);
  resize(random, problem, {64, 22}, modes);
  for (double& value : problem.initial->species[0].coefficients) value *= 0.01;
  problem.time = {0.1, 0.1, Integrator::split4};
  CAPTURE(modes);
  CHECK(distance(final_state(problem), final_state(problem, {Shape::grid, 0, 1})) < 1e-13);
}

TEST_CASE("threads that share the columns of a few points take the same splitting step as one") {
  SKIP_WITHOUT_CPU_TUNING();
  Random random(11);
  Problem problem = random_box(random, {1, 3}, 4, Fields::electrostatic);
  resize(random, problem, {4}, {65, 45, 5});
  for (double& value : problem.initial->species[0].coefficients) value *= 0.01;
  drive(problem);
  problem.time = {0.01, 0.01, Integrator::split4};
  CHECK(distance(final_state(problem, {Shape::automatic, 2}), final_state(problem, {Shape::automatic, 1})) == 0);
}

TEST_CASE("a state that outgrows the caches takes the same splitting step in panels as in plain products",
          "[slow]") {
  SKIP_WITHOUT_CPU_TUNING();
  Random random(12);
  Problem problem = random_box(random, {2, 2}, 4, Fields::electrostatic);
  resize(random, problem, {53, 40}, {31, 33});
  for (double& value : problem.initial->species[0].coefficients) value *= 0.01;
  problem.time = {0.01, 0.01, Integrator::split2};
  CHECK(distance(final_state(problem), final_state(problem, {Shape::grid, 0, 1})) < 1e-13);
}
