// Inputs of tests/data/traps, which invite a wrong answer or a false message. Each must give its right answer, or
// name the true cause. `revival_lost` is in accuracy_revivals.cpp, and `false_step_warning` in warnings.cpp.
#include "physics/support.hpp"
#include "support/constants.hpp"

using namespace physics_tests;
using Catch::Matchers::Contains;

TEST_CASE("absorbing layers that change the net charge draw a warning, in a search too", "[slow]") {
  const Searched searched(trap("background_follows_charge"), {"accuracy=0.1"});
  REQUIRE(searched.warnings.size() == 1);
  CHECK_THAT(searched.warnings[0].text, Contains("net charge") && Contains("walls"));
  CHECK_THAT(searched.history(100).notices.at(0), Contains("net charge"));
}

TEST_CASE("a search compares the pressure of a uniform gas that relaxes", "[slow]") {
  CHECK_NOTHROW(advice_on(trap("check_refuses")));
  const Searched searched(trap("check_refuses"));
  CHECK(searched.choice.estimate.compared == "mean_velocity, pressure");
  const SpeciesDiagnostics last = searched.history(50).rows.back().species[1];
  CHECK(last.temperature[0] == Approx(0.3141).epsilon(1e-2));
  CHECK(last.mean_velocity[0] == Approx(0.4588).epsilon(1e-2));
  CHECK(last.pressure.front() - last.pressure.back() == Approx(0.4426 * std::exp(-1)).epsilon(1e-2));
}

TEST_CASE("a flow of thousands of thermal speeds is refused, with a temperature in the user's units") {
  const Notice refusal = refusal_of_search(trap("cold_plasma"));
  CHECK(refusal.key == "species.electrons.temperature");
  CHECK_THAT(refusal.suggested, Contains("eV"));
}

TEST_CASE("heavy tails start with their true pressure, and the warning names the axes that cut them", "[slow]") {
  Simulation simulation(problem_from(trap("kappa_wrong_axis")));
  const std::vector<double> pressure = simulation.diagnostics().species[0].pressure;
  for (const std::size_t a : {0, 1, 2}) CHECK(pressure.at(4 * a * 4) == Approx(a == 0 ? 1 : 4).epsilon(1e-5));
  const Notice warning = simulation.take_warnings().at(0);
  CHECK_THAT(warning.text, Contains("heavy tails along vy and vz"));
  CHECK(warning.suggested == "[41, 19, 19]");

  const Problem finer = problem_from(trap("kappa_wrong_axis"), {"species.electrons.modes=" + warning.suggested});
  CHECK(fit_wave(record(finer, 1)).value_or(Fit{}).growth_rate == Approx(0.010670).epsilon(0.03));
}

TEST_CASE("a heavy-tailed distribution that drifts and is tilted starts with its true moments", "[slow]") {
  // In the variables vx + vy / 2 - u, vy and vz it is isotropic, with a pressure of 1.
  Simulation simulation(problem_from(R"toml(
    space = { length = "2*pi", points = 4 }
    velocity.dimensions = 3
    time = { step = 0.01, end = 1, integrator = "rk4" }
    [species.e]
    modes = 11
    distribution = "8/(pi^2*3^1.5) * (1 + ((vx + vy/2 - 0.3*sin(x))^2 + vy^2 + vz^2)/3)^(-4)"
  )toml"));
  const SpeciesDiagnostics start = simulation.diagnostics().species[0];
  for (std::size_t j = 0; j < 4; ++j) {
    CHECK(start.density[j] == Approx(1).epsilon(1e-5));
    CHECK(start.mean_velocity[j] == Approx(0.3 * std::sin(pi / 2 * static_cast<double>(j))).margin(1e-5));
    CHECK(start.pressure[j] == Approx(1.25).epsilon(1e-4));
    CHECK(start.pressure[4 + j] == Approx(-0.5).epsilon(1e-4));
  }
}

TEST_CASE("the false growth of an oblique wave is named, and both the advice and a search stop it", "[slow]") {
  const std::string text = trap("oblique_growth");
  const Notice warning = advice_on(text).at(0);
  CHECK_THAT(warning.text, Contains("oblique"));
  const Overrides advised = {warning.key + "=" + warning.suggested};
  CHECK(advice_on(text, advised).empty());
  for (const Problem& problem : {problem_from(text, advised), Searched(text, {"accuracy=0.3"}).problem()}) {
    const History damped = record(problem, 2);
    CHECK(field_peak(damped, 200, 400).field_energy < 1e-3 * damped.rows.front().field_energy);
  }
}

TEST_CASE("a search warns of a scattered wave that the pump hides", "[slow]") {
  const Searched searched(trap("raman_daughter"));
  CHECK(searched.choice.estimate.error <= 1e-2);
  CHECK(searched.choice.estimate.of_totals.at("electric_energy") > 0.26 / 2);
  REQUIRE(searched.warnings.size() == 1);
  CHECK(searched.warnings[0].key == "accuracy_of");
  CHECK(searched.warnings[0].suggested == R"(["field_energy", "electric_energy.x"])");
  // The pump is an exact travelling wave, and not a failed equilibrium.
  CHECK(advice_on(trap("raman_daughter")).empty());
}

TEST_CASE("a search learns nothing from a run that the growing field made unstable", "[slow]") {
  const Searched searched(trap("terabytes"));
  const History history = searched.history(searched.problem().time.step * 4);
  const double peak = std::pow(5.967 * history.problem.space.length, 2) / 4;
  for (const Diagnostics& row : history.rows)
    CHECK(row.field_energy / peak == Approx(std::pow(std::sin(row.time), 2)).margin(1e-2));
}
