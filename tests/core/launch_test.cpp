// The device's transfers and gates, and the kernels that a GPU shapes by the size of their work.
#include <numeric>

#include "core/dense_reference.hpp"
#include "core/engine_fixture.hpp"
#include "kernels/algebra/product.hpp"

using namespace vlaskew;
using namespace vlaskew::test;

namespace {

using Counts3 = std::vector<int>;

/// On a CPU, the widest teams that are still quick.
Execution wide_teams() { return {Shape::grid, 0, build_info().gpu ? 256 : 4}; }

struct CountOne {
  static constexpr const char* label = "vlaskew::Test::count";
  List<int> count;
  KOKKOS_INLINE_FUNCTION void operator()() const { ++count(0); }
};

/// Small noise on a Maxwellian, of these sizes.
Problem box_of_size(Random& random, const Counts3& points, const Counts3& modes, int order, Fields fields) {
  Problem problem =
      random_box(random, {static_cast<int>(points.size()), static_cast<int>(modes.size())}, order, fields);
  resize(random, problem, points, modes);
  std::vector<double>& values = problem.initial->species[0].coefficients;
  const std::size_t count = point_count(axes_of(problem.space));
  for (std::size_t i = 0; i < values.size(); ++i) values[i] = 1e-4 * values[i] + (i < count ? 0.3 : 0);
  return problem;
}

}  // namespace

TEST_CASE("a transfer moves every byte, of any length and from any address, alone or in a batch") {
  const bool batched = GENERATE(false, true);
  const std::size_t length = GENERATE(1, 4, 13, 64, Executor::largest_staged + 3);
  Device device(wide_teams(), false);
  const auto all = device.allocate<List<char>>("vlaskew::Test::bytes", length + 2);
  const List<char> middle = part_of(all, 1, static_cast<Index>(length));
  std::vector<char> sent(length), fetched(length);
  for (std::size_t i = 0; i < length; ++i) sent[i] = static_cast<char>(1 + i % 100);
  if (batched) device.join_batch(device);
  device.send(middle, sent.data());
  device.fetch(fetched.data(), middle);
  device.wait();
  CAPTURE(batched, length);
  CHECK((fetched == sent));
  sent.insert(sent.begin(), 0);
  sent.push_back(0);
  CHECK((device.download(all) == sent));
}

TEST_CASE("a gate holds back its own kernels only, even after an exception") {
  const double unknowns = GENERATE(0.0, 1e9);
  Device device(wide_teams(), false, unknowns);
  const auto numbers = device.allocate<List<int>>("vlaskew::Test::numbers", 2);
  const CountOne open{part_of(numbers, 0, 1)}, count{part_of(numbers, 1, 1)};
  // On a large state the host reads the flag, and so knows that the gate is closed.
  CHECK(device.only_if(numbers.data(), [&] { device.once(count); }) == (unknowns == 0));
  try {
    device.only_if(numbers.data(), [] { throw std::runtime_error("within the gate"); });
  } catch (const std::runtime_error&) {
    CHECK(unknowns == 0);
  }
  device.once(open);
  CHECK(device.only_if(numbers.data(), [&] { device.once(count); }));
  CHECK(device.download(numbers) == std::vector{1, 1});
}

TEST_CASE("a launched product equals a plain loop, by tiles and by KokkosKernels") {
  // The last two are long enough for any KokkosKernels; an odd stride takes the narrow tiles.
  const auto [rows, inner, columns, repeats, padding] =
      GENERATE(table<Index, Index, Index, Index, Index>({{1, 1, 1, 1, 0},
                                                         {7, 9, 13, 3, 0},
                                                         {7, 9, 13, 1, 1},
                                                         {33, 17, 40, 1, 8},
                                                         {5, 515, 11, 1, 0},
                                                         {26, 512, 70, 1, 8}}));
  const bool batched = GENERATE(false, true);
  Random random(static_cast<unsigned>(rows));
  const Index left_stride = round_up(inner, 2) + padding, stride = round_up(columns, cache_line) + padding;
  const Index block = larger(rows, inner) * stride;
  const std::vector<double> left = random.values(rows * left_stride), weights = random.values(block);
  std::vector<double> right = random.values(repeats * block), expected(right.size());
  for (std::size_t i = 0; i < right.size(); ++i) right[i] *= static_cast<Index>(i) % stride < columns ? 1 : 0;
  for (Index i = 0; i < repeats * block; ++i) {
    const Index row = i % block / stride, column = i % stride;
    for (Index k = 0; row < rows && k < inner; ++k)
      expected[i] += left[row * left_stride + k] * right[i - i % block + k * stride + column] *
                     (repeats == 1 ? weights[i] : 1);
  }
  Device device(wide_teams(), false);
  const auto out = device.allocate<Vector>("vlaskew::Test::out", right.size());
  const auto on_device = [&](const std::vector<double>& values) {
    return device.copy_of("vlaskew::Test::in", values).data();
  };
  const Product product{{out.data(), stride},
                        {on_device(left), left_stride},
                        {on_device(right), stride},
                        rows,
                        inner,
                        columns,
                        repeats == 1 ? on_device(weights) : nullptr};
  if (batched) device.join_batch(device);
  multiply(device, product, {repeats, block});
  CAPTURE(rows, inner, columns, batched);
  CHECK(distance(device.download(out), expected) < 1e-13);
}

TEST_CASE("a GPU's operator and Jacobian equal a plain loop, however their work is cut") {
  // Long axes of modes, and the shortest; several tiles along x; ragged strips along y; several groups of rows.
  const auto [points, modes, order] = GENERATE(table<Counts3, Counts3, int>({{{8192}, {3}, 4},
                                                                             {{8}, {300}, 8},
                                                                             {{8}, {300, 3}, 2},
                                                                             {{70, 3}, {3, 41}, 6},
                                                                             {{8}, {3, 300, 3}, 4},
                                                                             {{8}, {3, 3, 300}, 4},
                                                                             {{3}, {300, 3, 3}, 8},
                                                                             {{131, 3}, {4, 13, 3}, 4},
                                                                             {{3, 11, 4}, {5, 3, 4}, 4}}));
  Random random(static_cast<unsigned>(points[0] + modes[0]));
  Problem problem = box_of_size(random, points, modes, order, Fields::magnetised);
  EngineFixture fixture(problem, wide_teams());
  const int components = fixture.system.forces.magnetic() ? 6 : 1;
  const Rows fields = fixture.random_rows(random, components), change = fixture.random_rows(random, components);
  const Modes& own = fixture.system.plasma.modes[0];
  const Rows in = fixture.random_rows(random, own.total), base = fixture.random_rows(random, own.total);
  const Rows out = fixture.domain.allocate("vlaskew::Test::out", own.total);
  const auto rate = [&](const Rows& of, const std::vector<double>& under) {
    return reference_rate(problem, 0, fixture.get_rows(of), under);
  };
  CAPTURE(points, modes);

  std::vector<double> expected = rate(in, fixture.get_rows(fields));
  apply(fixture.engine.device, {own, fixture.domain.mesh(), {out, 1}, in, fields});
  CHECK(distance(fixture.get_rows(out), expected) < 4e-15 * largest(expected));

  const std::vector<double> under = fixture.get_rows(change);
  expected = plus(plus(expected, 1, rate(base, under)), -1, rate(base, std::vector<double>(under.size())));
  apply(fixture.engine.device, {own, fixture.domain.mesh(), {out, 1}, in, fields, base, change});
  CHECK(distance(fixture.get_rows(out), expected) < 4e-15 * largest(expected));
}

TEST_CASE("a GPU's transforms and long Poisson solves take the step of an integrator that needs none") {
  // Padded passes, odd radices first, primes, Bluestein's convolution, and scratch beyond a GPU's shared memory.
  const auto [points, order] = GENERATE(table<Counts3, int>({{{256}, 4},
                                                             {{300}, spectral_order},
                                                             {{154}, 4},
                                                             {{37}, 4},
                                                             {{2100}, 4},
                                                             {{3, 160}, 4},
                                                             {{5, 41}, 2},
                                                             {{96, 64}, 4}}));
  Random random(static_cast<unsigned>(points.back()));
  Problem problem = box_of_size(random, points, Counts3(points.size(), 3), order, Fields::electrostatic);
  problem.time = {1e-5, 1e-5, Integrator::rk4};
  const Snapshot expected = final_state(problem);
  CAPTURE(points);
  CHECK(distance(expected, *problem.initial) > 1e-10);
  for (const Integrator integrator : {Integrator::split4, Integrator::gauss4}) {
    problem.time.integrator = integrator;
    problem.solver.preconditioner = Preconditioner::streaming;
    CHECK(distance(final_state(problem, wide_teams()), expected) < 1e-13);
  }
}

TEST_CASE("the threads that share a point's modes agree with one that has them all") {
  const auto [formulation, modes] = GENERATE(table<Formulation, Counts3>({{Formulation::sw, {15, 13, 11}},
                                                                          {Formulation::sqrt, {13, 9, 8}},
                                                                          {Formulation::sw, {301}},
                                                                          {Formulation::sqrt, {40, 9}}}));
  Random random(static_cast<unsigned>(modes[0]));
  Problem problem = box_of_size(random, {5}, modes, 2, Fields::electrostatic);
  set_formulation(problem, formulation);
  problem = with_relaxation(with_everything(problem));
  problem.time = {0.002, 0.002, Integrator::rk4};
  CAPTURE(formulation, modes);
  const auto outcome = [&](const Execution& execution) {
    Simulation simulation(problem, execution);
    simulation.advance();
    const Diagnostics now = simulation.diagnostics();
    const SpeciesDiagnostics& own = now.species[0];
    std::vector<double> values = simulation.snapshot().species[0].coefficients;
    values.insert(values.end(),
                  {now.total_energy, own.l2_norm, own.minimum_f, own.mode_tail_share, own.grid_tail_share});
    values.insert(values.end(), own.heat_flux.begin(), own.heat_flux.end());
    return values;
  };
  // A GPU has no vector shape, but a team of one thread does not share either.
  const Execution alone = build_info().gpu ? Execution{Shape::grid, 0, 1} : Execution{};
  CHECK(distance(outcome(wide_teams()), outcome(alone)) < 1e-11);
}

TEST_CASE("a large state, whose gates the host reads, takes the same implicit steps", "[slow]") {
  Problem problem = with_everything(small_plasma(Formulation::sw, Integrator::midpoint));
  problem.space.points = 1 << 14;
  problem.space.length *= 1 << 9;
  for (Species& species : problem.species) species.perturbation.mode *= 1 << 9;
  problem.species[0].modes = 45;
  problem.time.end = 2 * problem.time.step;
  Simulation simulation(problem, {Shape::grid, 0, build_info().gpu ? 0 : 1});
  simulation.advance(2);
  CHECK(simulation.totals().krylov_iterations > 2);
  const Execution other = build_info().gpu ? Execution{Shape::grid, 0, 64} : Execution{};
  CHECK(distance(simulation.snapshot(), final_state(problem, other)) < 1e-11);
}
