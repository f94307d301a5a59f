// The plasma preconditioner, and the midpoint rule that steps over fast waves with it.
#include <fmt/format.h>

#include "core/engine_fixture.hpp"
#include "solver/integrators/long_step_midpoint.hpp"
#include "vlaskew/configuration.hpp"

using namespace vlaskew;
using namespace vlaskew::test;

namespace {

using Overrides = std::vector<std::string>;

/// Two species whose bases, drifts and temperatures all differ, with a magnetic field along `axis` if that is one.
Problem uniform_plasma(Random& random, Dimensions dimensions, const std::string& model, int axis,
                       const Overrides& more = {}) {
  const auto list = [&](int count, const auto& value) {
    std::vector<decltype(value())> values(count);
    for (auto& entry : values) entry = value();
    return fmt::format("[{}]", fmt::join(values, ", "));
  };
  const auto near = [&](double centre) { return [&random, centre] { return centre + 0.1 * random.values(1)[0]; }; };
  const std::array<const char*, 3> orders = {"2", "6", "'spectral'"};
  std::string text =
      fmt::format(R"toml(
    space = {{ length = {}, points = {}, order = {} }}
    velocity.dimensions = {}
    time = {{ step = 40, end = 400 }}
    solver.preconditioner = "plasma"
    field.model = "{}"
    )toml",
                  list(dimensions.space, near(90)),
                  list(dimensions.space, [&] { return random.integer(7, dimensions.space == 1 ? 40 : 8); }),
                  orders.at(random.integer(0, 2)), dimensions.velocity, model);
  if (model == "maxwell") text += "field.light_speed = 7\n";
  if (axis >= 0) {
    std::array<double, 3> magnetic = {}, electric = {};
    magnetic.at(axis) = -0.6;
    electric.at((axis + 1) % 3) = 0.02;
    text += fmt::format("field.external_magnetic = [{}]\nfield.external = [{}]\n", fmt::join(magnetic, ", "),
                        fmt::join(electric, ", "));
  }
  for (const auto& [name, charge, mass] : {std::tuple("light", -1, 1), {"heavy", 1, 9}}) {
    int a = 0;
    const std::string modes = list(dimensions.velocity, [&] {
      return a++ == std::clamp(axis, 0, dimensions.velocity - 1) ? 9 : 1 + 2 * random.integer(1, 2);
    });
    text += fmt::format("[species.{}]\ncharge = {}\nmass = {}\nmodes = {}\n", name, charge, mass, modes);
    for (const char* key : {"drift", "shift"})
      text += fmt::format("{} = {}\n", key, list(dimensions.velocity, near(0)));
    for (const char* key : {"thermal_speed", "scale"})
      text += fmt::format("{} = {}\n", key, list(dimensions.velocity, near(1)));
    // Across the field they act after the step, and are no part of the Jacobian.
    if (mass == 1) text += "hypercollisions = { rate = 0.7, power = 6 }\n";
    if (mass > 1 && axis >= 0 && random.integer(0, 2) == 0) text += "magnetised = false\n";
  }
  return parse_configuration(text, "case.toml", more).problem;
}

void check_inverse(Random& random, Problem problem, const Execution& execution) {
  INFO(to_toml({problem, {}, {}, {}}));
  problem.initial = initial_state(problem).snapshot;
  EngineFixture fixture(problem, execution);
  auto& equations = dynamic_cast<LongStepMidpoint&>(*fixture.engine.integrator);
  equations.begin(problem.time.step);
  fixture.engine.device.wait();
  fixture.set(flattened(equations.stage_values()), fixture.get(fixture.system.state.all));
  equations.residual();
  fixture.set(row_of(equations.solver_vectors(), 0), fixture.random_state(random));
  equations.precondition(0, 1);
  equations.product(0, 1, 2);
  CHECK(largest(fixture.get(row_of(equations.solver_vectors(), 2))) < 1e-9);
}

/// A whistler that turns the field by 0.05.
Problem strong_wave(const Overrides& more = {}) {
  return parse_configuration(R"toml(
    space = { length = "2*pi/0.1", points = 8, order = "spectral" }
    velocity.dimensions = 3
    time = { step = 2, end = 50 }
    solver = { preconditioner = "plasma", tolerance = 1e-11 }
    species.electrons = { modes = [9, 3, 3], hypercollisions = { rate = 1, power = 6 }, perturbation.amplitude = 0.01 }
    [field]
    model = "maxwell"
    light_speed = 10
    external_magnetic = [0.5, 0, 0]
    initial_magnetic = [0, "0.025*cos(0.1*x)", "0.025*sin(0.1*x)"]
  )toml",
                             "case.toml", more)
      .problem;
}

}  // namespace

TEST_CASE("the plasma preconditioner inverts the Jacobian of a uniform plasma", "[slow]") {
  unsigned seed = 0;
  for (const Execution& execution : launched_shapes()) {
    for (const Dimensions dimensions : all_dimensions) {
      for (int axis = -1; axis < 3; ++axis) {
        if (axis >= 0 && !acts(3 + axis, dimensions.velocity)) continue;
        for (const char* model :
             {"maxwell", std::array{"poisson", "gravity", "poisson", "none"}.at(seed / 2 % 4)}) {
          Random random(++seed);
          CAPTURE(seed, execution.shape, dimensions, axis, model);
          check_inverse(random,
                        uniform_plasma(random, dimensions, model, axis,
                                       seed % 3 == 0 ? Overrides{"time={step=-40, end=-400}",
                                                                 "species.light.hypercollisions=false"}
                                                     : Overrides{}),
                        execution);
        }
      }
    }
  }
}

TEST_CASE("long steps give the same in every shape, in a batch, and after a checkpoint", "[slow]") {
  const Problem problem = strong_wave(), other = strong_wave({"species.electrons.density=1.2"});
  const Snapshot expected = final_state(problem);
  for (const Execution& execution : all_shapes()) {
    CAPTURE(execution.shape);
    const Snapshot whole = final_state(problem, execution);
    CHECK(distance(whole, expected) < 1e-8);
    for (const int steps : {0, 13}) {
      Simulation first(problem, execution), second(problem, execution);
      first.advance(steps);
      second.advance(2);
      second.restore(first.checkpoint());
      second.advance(25 - steps);
      CHECK(distance(second.snapshot(), whole) == 0);
    }
  }
  Simulation one(problem, all_shapes().back()), two(other, all_shapes().back());
  for (const std::exception_ptr& error : advance_together({&one, &two}, 25)) CHECK_FALSE(error);
  CHECK(distance(one.snapshot(), expected) < 1e-8);
  CHECK(distance(two.snapshot(), final_state(other)) < 1e-8);
}

TEST_CASE("long steps keep the second order, and converge to the usual solution") {
  const auto error_at = [](const std::string& step) {
    const Overrides common = {"time.end=8", "species.electrons.hypercollisions=false"};
    const Snapshot exact =
        final_state(strong_wave({common[0], common[1], "time.integrator=gauss6", "time.step=0.1"}));
    return distance(final_state(strong_wave({common[0], common[1], "time.step=" + step})), exact);
  };
  const double coarse = error_at("0.05"), fine = error_at("0.025");
  CHECK(fine < 1e-3);
  CHECK(coarse / fine == Approx(4).epsilon(0.05));
}

TEST_CASE("the energy that the damped start takes is predicted") {
  Random random(1);
  for (const Problem& problem : {strong_wave(), uniform_plasma(random, {1, 1}, "poisson", -1,
                                                               {"species.light.shift=0", "species.heavy.shift=0",
                                                                "species.light.perturbation.amplitude=0.01"})}) {
    Simulation simulation(problem);
    const Diagnostics start = simulation.totals();
    simulation.advance(5);
    const Diagnostics end = simulation.totals();
    const double loss = start.total_energy - end.total_energy;
    CHECK(loss > 0.01 * start.field_energy);
    CHECK(end.predicted_energy_drift == Approx(-loss).epsilon(1e-6));
  }
}

TEST_CASE("a long step divides by itself while its iterations are many, and recovers") {
  // The external field turns by 0.6 here and there, until it is switched off.
  Simulation simulation(
      strong_wave({"field.initial_magnetic=[0, 0, 0]", "time={step=20, end=2000}",
                   "field.external_magnetic=[0.5, '0.3*cos(0.1*x)*(1 - tanh((t - 200)/20))/2*tanh(t/20)', 0]"}));
  const auto solves_in = [&](int steps) {
    const std::int64_t before = simulation.totals().newton_iterations;
    simulation.advance(steps);
    return simulation.totals().newton_iterations - before;
  };
  solves_in(5);
  const std::int64_t hard = solves_in(3);
  solves_in(80);
  CHECK(hard > 3 * 8);
  CHECK(solves_in(3) <= 3 * 3);
  CHECK(simulation.time() == 91 * 20);
}
