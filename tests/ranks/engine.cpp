// Simulations on ranks that are threads.
#include "core/mixture_problems.hpp"
#include "ranks/agreement.hpp"
#include "ranks/threads.hpp"
#include "vlaskew/configuration.hpp"
#include "vlaskew/errors.hpp"

namespace vlaskew::test {
namespace {

void check_agreement(const Problem& problem, int count) {
  SKIP_ON_GPU("ranks that are threads need the vector shape");
  const Ending whole = ending_of(problem, {Shape::vector, 1});
  const auto found = on_threads(count, [&](Ranks& ranks) {
    return differences(problem, whole, ending_of(problem, on_thread(ranks)), &ranks);
  });
  CAPTURE(count);
  CHECK(found == std::vector<std::string>(count));
}

/// What each rank throws, after "input: " for an `InputError`.
std::vector<std::string> errors_of(const Problem& problem, int count) {
  return on_threads(count, [&](Ranks& ranks) -> std::string {
    try {
      ending_of(problem, on_thread(ranks));
    } catch (const InputError& error) {
      return std::string("input: ") + error.what();
    } catch (const RunError& error) {
      return error.what();
    }
    return {};
  });
}

Problem problem_from(const std::vector<std::string>& overrides) {
  const char* const text = R"toml(
[space]
length = ["4*pi", "4*pi"]
points = [7, 5]
order = 4
[time]
step = 0.01
end = 0.02
integrator = "rk4"
[species.e]
charge = -1
mass = 1
modes = [9, 8]
)toml";
  return parse_configuration(text, "test", overrides).problem;
}

}  // namespace

TEST_CASE("The boxes of the ranks cover each point once, and too many ranks are refused") {
  const std::vector<Axis> axes = {{1, 9}, {1, 4}, {1, 5}};
  for (const int count : {2, 3, 7, 12, 45}) {
    std::vector<int> owners(point_count(axes));
    for (const auto& points :
         on_threads(count, [&](Ranks& own) { return points_of(Partition(axes, &own).own(), axes); })) {
      CHECK(!points.empty());
      for (const std::size_t point : points) ++owners[point];
    }
    CHECK(owners == std::vector<int>(owners.size(), 1));
  }
  CHECK(arrangement({{1, 32}, {1, 32}, {1, 32}}, 4) == std::array{1, 1, 4});
  CHECK_THROWS_WITH(arrangement(axes, 181), ContainsSubstring("at most 180 ranks"));
  CHECK_THROWS_WITH(arrangement(axes, 11), ContainsSubstring("10 ranks would do"));
}

TEST_CASE("Every integrator and field model agrees with one process", "[slow]") {
  const int count = GENERATE(2, 3, 4, 8);
  each_case(count, [&](const Problem& problem, const std::string& description) {
    INFO(description);
    check_agreement(problem, count);
  });
}

TEST_CASE("Walls, sources and the filter agree with one process") {
  const int count = GENERATE(2, 3, 4);
  each_bounded_case(count, [&](const Problem& problem, const std::string& description) {
    INFO(description);
    check_agreement(problem, count);
  });
}

TEST_CASE("Mixtures, stiff collisions and Boltzmann's electrons agree with one process") {
  each_mixture_case(35, [&](const Problem& problem, const std::string& description) {
    INFO(description);
    check_agreement(problem, space_dimensions(problem) == 1 ? 3 : 4);
  });
}

TEST_CASE("Total degree and the hybrid model agree with one process") {
  Random random(33);
  for (const Dimensions dimensions : {Dimensions{1, 3}, Dimensions{2, 2}, Dimensions{3, 3}}) {
    for (const Integrator integrator : {Integrator::rk4, Integrator::midpoint}) {
      const int order = std::array{2, 8, spectral_order}[random.integer(0, 2)];
      CAPTURE(dimensions, integrator, order);
      Problem box = random_box(random, dimensions, order, Fields::maxwell, 0.003, true);
      box.time = {0.005, 0.01, integrator};
      box.field.external_magnetic = {};
      Problem total = by_degree(random, box, 5, 0.003);
      total.species[0].collisions = Collisions{};
      total.species[0].bgk = {0.3};
      check_agreement(total, 3);
      Problem hybrid = as_hybrid(random, integrator == Integrator::rk4 ? total : box);
      hybrid.field.electrons.mass = 0.1;
      hybrid.field.resistivity = 0.01;
      hybrid.field.hyper_resistivity = 1e-4;
      hybrid.field.external_magnetic[2] = wave(0.5, 2);
      check_agreement(hybrid, 2);
    }
  }
}

TEST_CASE("Halos, transposes and sums agree with one process") {
  Random random(5);
  for (const Integrator integrator : {Integrator::rk4, Integrator::split2, Integrator::midpoint}) {
    for (const int order : {8, spectral_order}) {
      Problem problem = random_box(random, {2, 2}, order, Fields::electrostatic, 0.003, true);
      problem.time = {0.01, 0.01, integrator};
      problem.solver.preconditioner = Preconditioner::streaming;
      check_agreement(problem, 6);
    }
  }
}

TEST_CASE("Gravity, no field and forces on single species agree with one process") {
  Random random(7);
  for (const FieldModel model : {FieldModel::gravity, FieldModel::none, FieldModel::maxwell}) {
    for (const Integrator integrator : {Integrator::rk4, Integrator::midpoint}) {
      const Fields fields = model == FieldModel::maxwell ? Fields::maxwell : Fields::magnetised;
      Problem problem = with_own_forces(random_box(random, {2, 2}, 4, fields, 0.003, true), model);
      problem.time = {0.005, 0.01, integrator};
      check_agreement(problem, 3);
    }
  }
}

TEST_CASE("A splitting that shares out its nodes agrees with one process") {
  Random random(8);
  // The last share is the node at zero alone.
  for (const std::vector<int>& modes : {std::vector{3, 9}, {33, 3}}) {
    const int dimensions = modes[0] == 3 ? 2 : 1;
    Problem problem = random_box(random, {dimensions, 2}, 2, Fields::electrostatic);
    resize(random, problem, dimensions == 2 ? std::vector{3, 20} : std::vector{20}, modes);
    for (double& value : problem.initial->species[0].coefficients) value *= 0.03;
    problem.time = {0.01, 0.01, Integrator::split2};
    check_agreement(problem, dimensions == 2 ? 5 : 3);
  }
}

TEST_CASE("Boxes with lines that need no halo agree with one process") {
  Random random(6);
  for (const Integrator integrator : {Integrator::rk4, Integrator::midpoint}) {
    Problem problem = random_box(random, {3, 3}, 4, Fields::magnetised, 0.003);
    resize(random, problem, {5, 17, 16}, {3, 4, 3});
    problem.time = {1e-4, 1e-4, integrator};
    REQUIRE(arrangement(axes_of(problem.space), 9) == std::array{1, 3, 3});
    check_agreement(problem, 9);
  }
}

TEST_CASE("Transposes that take several rounds agree with one process", "[slow]") {
  const Integrator integrator = GENERATE(Integrator::split4, Integrator::gauss4);
  Problem problem = small_plasma(Formulation::sqrt, integrator);
  problem.space = {4 * pi, 75, spectral_order};
  problem.time.end = 0.1;
  problem.solver.preconditioner = Preconditioner::streaming;
  problem.species[0].modes = 301;
  check_agreement(problem, 2);
  problem = problem_from(
      {"space.points=[34, 21]", "species.e.modes=[13, 11]", "species.e.perturbation={amplitude=0.2, mode=[1, 2]}"});
  problem.time.integrator = integrator;
  problem.solver.preconditioner = Preconditioner::streaming;
  check_agreement(problem, 2);
}

TEST_CASE("Each rank builds its part of the initial state", "[slow]") {
  using Words = std::vector<std::string>;
  const Words overrides = GENERATE(
      Words{"species.e.noise={amplitude=0.01, modes=[2, 2]}",
            "species.e.drift=['0.3*sin(y/2)', '0.2+0.1*cos(x/2)']", "species.e.thermal_speed='1+0.1*cos(y/2)'",
            "field.model=maxwell", "field.light_speed=5", "field.initial_magnetic=[0, 0, '0.1*cos(x/2+y)']"},
      Words{"species.e.distribution='exp(-(vx-0.3*sin(x/2))^2/2-vy^2/(2+cos(y/2)))/6'"},
      Words{"species.e.distribution='exp(-(vx-0.3*sin(x/2))^2/2-vy^2/2)/6'", "formulation=sqrt"},
      Words{"species.e.distribution='(1+0.2*cos(x/2+y/2))*exp(-vx^2/2-vy^2/2)/6'"});
  CAPTURE(overrides);
  check_agreement(problem_from(overrides), 6);
}

TEST_CASE("Collisions, layers and fixed species agree with one process") {
  for (const Formulation formulation : {Formulation::sw, Formulation::sqrt}) {
    Problem line = with_relaxation(small_plasma(formulation, Integrator::split2));
    line.time.end = 0.15;
    check_agreement(with_everything(line), 3);
  }
  check_agreement(
      with_relaxation(problem_from({"field.model=maxwell", "field.light_speed=5", "species.e.modes=[13, 12]",
                                    "species.e.perturbation={amplitude=0.2, mode=[1, 1]}"})),
      6);
}

TEST_CASE("Collisions, layers and fixed species agree on ranks") {
  Problem problem = with_relaxation(with_everything(small_plasma(Formulation::sw, Integrator::rk4)));
  problem.time.end = 0.1;
  check_agreement(problem, 3);
}

TEST_CASE("All species share each exchange of halos") {
  SKIP_ON_GPU("ranks that are threads need the vector shape");
  Problem problem = small_plasma(Formulation::sw, Integrator::rk4);
  problem.watched = false;
  const auto exchanges_in_a_step = [&] {
    return on_threads(2, [&](Ranks& ranks) {
      Simulation simulation(problem, on_thread(ranks));
      const long& exchanges = static_cast<ThreadRank&>(ranks).exchanges;
      const long before = exchanges;
      simulation.advance();
      return exchanges - before;
    });
  };
  const std::vector<long> with_two = exchanges_in_a_step();
  problem.species.pop_back();
  CHECK(with_two == exchanges_in_a_step());
}

TEST_CASE("A checkpoint continues bit for bit on the same ranks") {
  SKIP_ON_GPU("ranks that are threads need the vector shape");
  const Integrator integrator = GENERATE(Integrator::midpoint, Integrator::split4, Integrator::rk3);
  Problem problem = with_everything(small_plasma(Formulation::sw, integrator));
  problem.time = {0.02, 0.08, integrator};
  const auto found = on_threads(3, [&](Ranks& ranks) {
    Simulation first(problem, on_thread(ranks)), second(problem, on_thread(ranks));
    first.advance(2);
    second.restore(first.checkpoint());
    first.advance(2);
    second.advance(2);
    return first.checkpoint() == second.checkpoint() ? 1 : 0;
  });
  CHECK(found == std::vector{1, 1, 1});
}

TEST_CASE("An error at the points of one rank stops them all alike") {
  SKIP_ON_GPU("ranks that are threads need the vector shape");
  const auto check = [](const Problem& problem, const std::string& start) {
    const std::vector<std::string> errors = errors_of(problem, 4);
    CHECK(errors[0].substr(0, start.size()) == start);
    CHECK(errors == std::vector(4, errors[0]));
  };
  check(problem_from({"field.external=['y > 9 && t > 0.012 ? 1/0 : 0', 0, 0]"}), "field.external is infinite");
  check(problem_from({"species.e.distribution='exp(-vx^2-vy^2) * (y > 9 && vx > 1 ? -1 : 1)'", "formulation=sqrt"}),
        "input: species.e.distribution: is negative");
  Problem fourier = small_plasma(Formulation::sw, Integrator::midpoint);
  fourier.space = {4 * pi, 9, fourier_order};
  check(fourier, "input: space.order: \"fourier\" cannot be split");
}

}  // namespace vlaskew::test
