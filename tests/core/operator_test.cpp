// Properties of the discrete operators, on seeded random problems.
#include "core/dense_reference.hpp"
#include "core/engine_fixture.hpp"
#include "core/wall_problems.hpp"
#include "solver/fields/poisson_solver.hpp"
#include "solver/integrators/implicit_runge_kutta.hpp"

extern "C" void dgelss_(const int* rows, const int* columns, const int* sides, double* matrix, const int* stride,
                        double* side, const int* side_stride, double* singular_values, const double* cutoff,
                        int* rank, double* work, const int* work_size, int* info);

using namespace vlaskew;
using namespace vlaskew::test;

namespace {

/// 1D1V problems of many sizes, and then each pair of dimensions with each kind of field, at the orders in turn.
template <class Check>
void for_random_problems(unsigned seeds, std::initializer_list<int> orders, const Check& check) {
  for (const Execution& execution : launched_shapes()) {
    for (unsigned seed = 0; seed < seeds; ++seed) {
      for (const int order : orders) {
        Random random(100 * seed + order);
        Problem problem = random_problem(random, order);
        CAPTURE(seed, order, execution.shape, problem.space.points, problem.formulation);
        check(random, problem, execution);
      }
    }
    unsigned seed = 0;
    for (const Dimensions dimensions : all_dimensions) {
      for (const Fields fields : {Fields::electrostatic, Fields::magnetised, Fields::maxwell}) {
        for (const Formulation formulation : {Formulation::sw, Formulation::sqrt}) {
          Random random(++seed);
          const int order = std::array{2, 4, 6, 8, spectral_order}[seed % 5];
          Problem problem = random_box(random, dimensions, order, fields);
          set_formulation(problem, formulation);
          CAPTURE(dimensions, fields, order, execution.shape, formulation);
          check(random, problem, execution);
        }
      }
    }
  }
}

Rows random_fields(const EngineFixture& fixture, Random& random) {
  return fixture.random_rows(random, fixture.system.forces.magnetic() ? 6 : fixture.system.plasma.dimensions);
}

void require_reference_rate(Random& random, const Problem& problem, const Execution& execution) {
  EngineFixture fixture(problem, execution);
  const Rows fields = random_fields(fixture, random);
  const State out = fixture.system.layout.allocate("vlaskew::Test::state");
  for (int s = 0; s < fixture.system.plasma.species_count; ++s) {
    const Rows& in = fixture.system.state.parts[s];
    apply(fixture.engine.device,
          {fixture.system.plasma.modes[s], fixture.domain.mesh(), {out.parts[s], 1}, in, fields});
    const auto expected = reference_rate(problem, s, fixture.get_rows(in), fixture.get_rows(fields));
    REQUIRE(distance(fixture.get_rows(out.parts[s]), expected) < 4e-15 * largest(expected));
  }
  // The padding is still zero.
  const auto values = fixture.get(out.all);
  const auto padded = fixture.engine.device.download(out.all);
  REQUIRE(dot(padded, padded) == Approx(dot(values, values)).epsilon(1e-14));
}

/// The solution of least norm, and the rank.
std::pair<std::vector<double>, int> least_squares(Matrix by_columns, std::vector<double> side) {
  const int count = static_cast<int>(side.size());
  const int one = 1;
  const int work_size = 40 * count;
  const double cutoff = 1e-10;
  std::vector<double> singular_values(count);
  std::vector<double> work(work_size);
  int rank = 0;
  int info = 0;
  dgelss_(&count, &count, &one, by_columns.data(), &count, side.data(), &count, singular_values.data(), &cutoff,
          &rank, work.data(), &work_size, &info);
  REQUIRE(info == 0);
  return {side, rank};
}

void require_pseudoinverse(Random& random, const Problem& problem, const Execution& execution) {
  EngineFixture fixture(problem, execution);
  const PoissonSolver poisson(fixture.domain, fixture.model);
  const auto points = static_cast<std::size_t>(fixture.domain.points());
  const int dimensions = space_dimensions(problem);
  const std::vector<double> charge = random.values(points);
  fixture.domain.upload(poisson.charge, charge.data(), Domain::Points::kernels);
  poisson.solve(poisson.gradient, PoissonSolver::Wanted::potential);

  // In one dimension, the matrix is D itself.
  Matrix matrix(points * points);
  for (std::size_t j = 0; j < points; ++j) matrix[j * points + j] = 1;
  const Matrix identity = std::exchange(matrix, Matrix(points * points));
  int null_modes = 1;
  for (int a = 0; a < dimensions; ++a) {
    const Matrix first = derivative(problem.space, a, identity);
    matrix = dimensions == 1 ? first : plus(matrix, -1, derivative(problem.space, a, first));
    null_modes *= 2 - axes_of(problem.space)[a].points % 2;
  }
  const auto [solution, rank] = least_squares(matrix, charge);
  REQUIRE(rank == static_cast<int>(points) - null_modes);
  const std::vector<double> field = fixture.get_rows(poisson.gradient);
  std::vector<double> expected, from_potential;
  for (int a = 0; a < dimensions; ++a) {
    for (const double slope : derivative(problem.space, a, solution)) expected.push_back(-slope);
    for (const double slope : derivative(problem.space, a, fixture.get_rows(poisson.potential)))
      from_potential.push_back(-slope);
  }
  if (dimensions == 1) expected = solution;
  REQUIRE(distance(field, expected) < 1e-13 * largest(expected));
  REQUIRE(distance(from_potential, expected) < 1e-13 * largest(expected));
}

ImplicitRungeKutta& stage_equations(const EngineFixture& fixture) {
  return dynamic_cast<ImplicitRungeKutta&>(*fixture.engine.integrator);
}

void require_jacobian(Random& random, Problem& problem, const Execution& execution) {
  const int stages = random.integer(1, 3);
  problem.time = {0.1, 1, all_integrators[stages - 1]};
  EngineFixture fixture(problem, execution);
  ImplicitRungeKutta& equations = stage_equations(fixture);
  const auto vector = [&](int i) { return row_of(equations.solver_vectors(), i); };
  const auto point = fixture.random_state(random, stages);
  const auto direction = fixture.random_state(random, stages);
  const auto residual = [&](double along) {
    fixture.set(flattened(equations.stage_values()), plus(point, along, direction));
    equations.residual();
    return fixture.get(vector(0));
  };
  // The residual is a cubic, for which this quotient is exact.
  const auto near = plus(residual(-1), -1, residual(1));
  const auto quotient = plus(plus(near, -1. / 3, near), -1. / 12, plus(residual(-2), -1, residual(2)));
  residual(0);
  fixture.set(vector(1), direction);
  equations.product(1, 1, 2);
  // Between walls the field is a difference of the potential, which this noise makes a hundred times larger.
  const double round_off = fixture.model.space.has_walls() ? 1e-11 : 1e-13;
  REQUIRE(distance(plus(direction, 1, fixture.get(vector(2))), quotient) < round_off * largest(quotient));
}

void check_drift_rates(Random& random, Problem& problem, const Execution& execution) {
  if (random.integer(0, 1) == 1) drive(problem);
  EngineFixture fixture(problem, execution);
  System& system = fixture.system;
  const Budgets& budgets = fixture.engine.budgets;
  const State rate = system.layout.allocate("vlaskew::Test::state");
  const Stage stage = system.evaluate(system.state, 0, budgets.moments_needed());
  system.rate(stage, {rate, 1});
  budgets.add_slope(system.state, rate, 1, true);
  budgets.add_stage(stage, 1);
  const auto state = fixture.get(system.state.all);
  const auto slope = fixture.get(rate.all);

  // Maxwell's fields carry momentum of their own.
  const int components = given(system.state.fields) ? 0 : 3;
  const Diagnostics rates = fixture.measure();
  std::vector<double> predicted{rates.predicted_energy_drift + rates.external_work};
  for (int a = 0; a < components; ++a)
    predicted.push_back(rates.predicted_momentum_drifts[a] + rates.external_impulses[a]);
  for (const auto& species : rates.species) predicted.push_back(species.predicted_particles_drift);
  const double h = 0.3 * std::sqrt(dot(state, state) / dot(slope, slope));
  const auto invariants = [&](double along) {
    fixture.set(system.state.all, plus(state, along * h, slope));
    const Diagnostics now = fixture.measure();
    std::vector<double> values{now.total_energy};
    values.insert(values.end(), now.momenta.begin(), now.momenta.begin() + components);
    for (const auto& species : now.species) values.push_back(species.particles);
    return values;
  };
  // The invariants are at most quartic, for which this quotient is exact.
  const auto near = plus(invariants(1), -1, invariants(-1));
  auto derivative = plus(plus(near, -1. / 3, near), -1. / 12, plus(invariants(2), -1, invariants(-2)));
  for (double& value : derivative) value /= h;
  // A rate that happens to be small is still a difference of energies, each rounded.
  const double rounding = 1e-15 * std::abs(rates.total_energy) / h;
  CHECK(distance(predicted, derivative) < 1e-11 * largest(derivative) + rounding);
}

}  // namespace

TEST_CASE("the operator is anti-symmetric") {
  for_random_problems(10, {2, 4, 6, 8, fourier_order},
                      [](Random& random, Problem& problem, const Execution& execution) {
                        EngineFixture fixture(problem, execution);
                        const auto y = fixture.random_state(random);
                        const auto z = fixture.random_state(random);
                        const Rows fields = random_fields(fixture, random);
                        const auto a_z = fixture.apply(z, fields);
                        REQUIRE(dot(a_z, a_z) > 0);
                        REQUIRE(std::abs(dot(y, a_z) + dot(fixture.apply(y, fields), z)) <
                                1e-15 * std::sqrt(dot(y, y) * dot(a_z, a_z)));
                      });
}

TEST_CASE("every driver of the operator equals a plain serial loop") {
  for_random_problems(25, {2, 4, 6, 8}, require_reference_rate);
}

TEST_CASE("the operator is the same where its drivers cut the work") {
  struct Size {
    std::vector<int> points, modes;
    int order;
  };
  // Several runs of a GPU's thread; tiles along x; rows that end within a register; bands of lines; blocks of
  // layers; blocks of stored slopes; stacks of layers, and some left over; the higher blocks of a large state.
  const Size size = GENERATE(Size{{5, 3}, {5, 67}, 4}, Size{{9}, {3, 4, 35}, 8}, Size{{301}, {140, 5}, 4},
                             Size{{270}, {12, 11, 3}, spectral_order}, Size{{75, 9}, {8, 9}, 6},
                             Size{{33, 11, 5}, {3, 4, 5}, 2}, Size{{17, 3, 3}, {8, 8, 25}, 8},
                             Size{{3, 5}, {29, 3}, 8}, Size{{28, 7}, {4, 15}, 4}, Size{{1030}, {131}, 4});
  Random random(size.order);
  Problem problem = random_box(random, {static_cast<int>(size.points.size()), static_cast<int>(size.modes.size())},
                               size.order, GENERATE(Fields::electrostatic, Fields::magnetised));
  resize(random, problem, size.points, size.modes);
  CAPTURE(size.points, size.modes);
  for (const Execution& execution : launched_shapes()) require_reference_rate(random, problem, execution);
}

TEST_CASE("Poisson equals the dense pseudoinverse") {
  for_random_problems(25, {2, 4, 6, 8, spectral_order}, require_pseudoinverse);
}

TEST_CASE(
    "Poisson equals the dense pseudoinverse on each side of a stencil's longest convolution, and on long lines") {
  Random random(3);
  const int points = GENERATE(LineInverse::few_points + 0, LineInverse::few_points + 1, 129);
  Problem problem = random_problem(random, points < 100 ? 8 : spectral_order);
  resize(random, problem, {points}, {3});
  for (const Execution& execution : launched_shapes()) require_pseudoinverse(random, problem, execution);
}

TEST_CASE("the Jacobian product equals a difference quotient") {
  for_random_problems(6, {2, 4, 6, 8, fourier_order}, require_jacobian);
}

TEST_CASE("between walls, the Jacobian product equals a difference quotient") {
  Random random(34);
  for (const Dimensions dimensions : all_dimensions) {
    for (const Fields fields : {Fields::electrostatic, Fields::magnetised, Fields::maxwell}) {
      for (const Formulation formulation : {Formulation::sw, Formulation::sqrt}) {
        Problem problem = random_bounded(random, dimensions, dimensions.space == 3 ? 2 : 2 * random.integer(1, 4),
                                         fields, formulation);
        if (fields == Fields::maxwell) problem.initial->fields.resize(6 * point_count(axes_of(problem.space)));
        CAPTURE(dimensions, fields, formulation, problem.space.order);
        require_jacobian(random, problem, launched_shapes().front());
      }
    }
  }
}

TEST_CASE("each drift rate is the derivative of its invariant") {
  for_random_problems(10, {2, 4, 6, 8, fourier_order}, check_drift_rates);
}

namespace {

void check_preconditioner(Random& random, Problem problem, const Execution& execution) {
  const int stages = random.integer(1, 3);
  problem.time = {0.7, 7, all_integrators[stages - 1]};
  problem.solver.preconditioner = Preconditioner::streaming;
  for (Species& species : problem.species) species.charge = 0;
  CAPTURE(stages, execution.shape);
  EngineFixture fixture(problem, execution);
  ImplicitRungeKutta& equations = stage_equations(fixture);
  fixture.set(row_of(equations.solver_vectors(), 0), fixture.random_state(random, stages));
  equations.precondition(0, 1);
  equations.product(0, 1, 2);
  REQUIRE(largest(fixture.get(row_of(equations.solver_vectors(), 2))) < 1e-12);
}

}  // namespace

TEST_CASE("the preconditioner inverts the streaming part for any point count") {
  // Every radix, the general prime pass, and Bluestein's convolution.
  for (const int points : {3, 4, 7, 8, 15, 16, 24, 37, 50, 64, 77, 101, 134, 200}) {
    for (const Execution& execution : launched_shapes()) {
      Random random(points);
      Problem problem = random_problem(random, 2 * random.integer(1, 4));
      problem.space.points = problem.initial->points = points;
      for (Expansion& series : problem.initial->species)
        series.coefficients.assign(series.modes * std::size_t(points), 0);
      CAPTURE(points);
      check_preconditioner(random, problem, execution);
    }
  }
}

TEST_CASE("the preconditioner inverts streaming and light in every dimension") {
  for_random_problems(0, {}, check_preconditioner);
}

TEST_CASE("the Jacobian and the drift rates hold under every field model, with forces on single species") {
  const FieldModel model = GENERATE(FieldModel::poisson, FieldModel::gravity, FieldModel::none);
  CAPTURE(model);
  for_random_problems(2, {4, fourier_order}, [&](Random& random, Problem& problem, const Execution& execution) {
    if (problem.field.model != FieldModel::maxwell) problem.field.model = model;
    if (random.integer(0, 3) > 0) problem = with_own_forces(problem, problem.field.model);
    check_drift_rates(random, problem, execution);
    require_jacobian(random, problem, execution);
  });
}

TEST_CASE("by total degree, the operator is a box's among the kept modes, and so anti-symmetric") {
  for (const Execution& execution : launched_shapes()) {
    unsigned seed = 0;
    for (const Dimensions dimensions : all_dimensions) {
      for (const Fields fields : {Fields::electrostatic, Fields::magnetised, Fields::maxwell}) {
        if (dimensions.velocity == 1) continue;
        Random random(++seed);
        const int order = std::array{2, 4, 6, 8, spectral_order}[seed % 5];
        const int modes = 3 + 2 * random.integer(0, dimensions.velocity == 2 ? 9 : 3);
        CAPTURE(dimensions, fields, order, modes, execution.shape);
        const Problem problem = by_degree(random, random_box(random, dimensions, order, fields), modes);
        EngineFixture fixture(problem, execution);
        const Rows forces = random_fields(fixture, random);
        const auto y = fixture.random_state(random), z = fixture.random_state(random);
        const auto a_z = fixture.apply(z, forces);
        CHECK(std::abs(dot(y, a_z) + dot(fixture.apply(y, forces), z)) <
              1e-15 * std::sqrt(dot(y, y) * dot(a_z, a_z)));

        const Rows& in = fixture.system.state.parts[0];
        const Rows out = fixture.system.layout.allocate("vlaskew::Test::state").parts[0];
        apply(fixture.engine.device, {fixture.system.plasma.modes[0], fixture.domain.mesh(), {out, 1}, in, forces});
        const std::vector<double> kept = fixture.get_rows(in);
        std::vector<double> box(problem.initial->species[0].coefficients.size()), expected;
        std::vector<std::size_t> places;
        for (std::size_t i = 0; i < box.size(); ++i) {
          const auto n = static_cast<int>(i / fixture.domain.points());
          if (n % modes + n / modes % modes + n / modes / modes < modes) places.push_back(i);
        }
        REQUIRE(places.size() == kept.size());
        for (std::size_t i = 0; i < places.size(); ++i) box[places[i]] = kept[i];
        const std::vector<double> rate = reference_rate(problem, 0, box, fixture.get_rows(forces));
        for (const std::size_t place : places) expected.push_back(rate[place]);
        CHECK(distance(fixture.get_rows(out), expected) < 4e-15 * largest(expected));
      }
    }
  }
}

TEST_CASE("by total degree, the Jacobian and the drift rates hold") {
  for (const Execution& execution : launched_shapes()) {
    unsigned seed = 0;
    for (const Dimensions dimensions : all_dimensions) {
      for (const Fields fields : {Fields::electrostatic, Fields::maxwell}) {
        if (dimensions.velocity == 1) continue;
        Random random(++seed);
        CAPTURE(dimensions, fields, execution.shape);
        Problem problem = by_degree(random, random_box(random, dimensions, 4, fields), 5);
        require_jacobian(random, problem, execution);
        check_drift_rates(random, problem, execution);
      }
    }
  }
}

TEST_CASE("Poisson's field stays right to rounding on a line of many points") {
  constexpr int period = 15;
  Problem problem = small_plasma(Formulation::sw, Integrator::midpoint);
  const int points = period * GENERATE(1091, 1092);
  problem.space = {1.0 * points, points, 2};
  for (Species& species : problem.species) species.modes = 3;
  problem.initial = initial_state(problem).snapshot;
  std::vector<double> charge, expected;
  for (int j = 0; j < points; ++j) {
    const double phase = 2 * pi * (j % period) / period;
    charge.push_back(0.3 * std::cos(phase) - 1);
    expected.push_back(0.3 * std::sin(phase) / std::sin(2 * pi / period));
  }
  for (const Execution& execution : launched_shapes()) {
    EngineFixture fixture(problem, execution);
    const PoissonSolver poisson(fixture.domain, fixture.model);
    fixture.domain.upload(poisson.charge, charge.data(), Domain::Points::kernels);
    poisson.solve(poisson.gradient);
    CHECK(distance(fixture.get_rows(poisson.gradient), expected) < 1e-12);
  }
}
