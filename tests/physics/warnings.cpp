// A run with too coarse a setting warns of that setting, and following the warning cures it. A resolved run is
// silent.
#include "physics/support.hpp"
#include "vlaskew/errors.hpp"
#include "vlaskew/simulation.hpp"

using namespace physics_tests;
using Catch::Matchers::Contains;

namespace {

/// The run measures no diagnostics, so that its warnings cannot depend on the output.
std::string warnings_of(const Problem& problem) {
  Simulation simulation(problem, {Shape::automatic, 1});
  simulation.advance(timeline(problem).steps());
  std::string all;
  for (const std::string& notice : simulation.take_notices()) all += notice + "\n";
  return all;
}

/// The number that a user would read after these words.
std::string advised(const std::string& warnings, const std::string& before) {
  const std::size_t place = warnings.find(before);
  REQUIRE(place != std::string::npos);
  return fmt::format("{}", std::stod(warnings.substr(place + before.size())));
}

Problem cold_beams(double thermal_speed, const Overrides& more = {}) {
  Overrides overrides = {"space.length=10.26566", "time.end=60",
                         fmt::format("species.*.thermal_speed={}", thermal_speed)};
  overrides.insert(overrides.end(), more.begin(), more.end());
  return example_problem("production", overrides);
}

Overrides basis_advised(const std::string& warnings, const std::string& species) {
  return {"species." + species + ".scale=" + advised(warnings, ".scale to "),
          "species." + species + ".modes=" + advised(warnings, "its modes to ")};
}

}  // namespace

TEST_CASE("a weak wave that recurs draws a warning, and collisions cure it") {
  const std::string text = R"toml(
    space = { length = "2*pi/0.3", points = 12, order = 8 }
    time = { step = 0.5, end = 200, integrator = "split4" }
    species.electrons = {}
    field.external = "5e-6 * (tanh((t-25)/5) - tanh((t-55)/5)) * sin(0.3*x - 1.1598*t)"
  )toml";
  const std::string cure = "species.electrons.collisions = { rate = 10, power = 8 }";
  CHECK_THAT(warnings_of(problem_from(text)), Contains("recurrence") && Contains(cure) && !Contains("points"));
  const History cured = record(problem_from(text, {cure}), 0.5);
  CHECK(cured.notices.empty());
  CHECK(continuum_error(cured, "driven_wave") < 1e-2);
}

TEST_CASE("a linear wave on three Fourier points is warned of recurrence alone", "[slow]") {
  const std::string text = R"toml(
    space = { length = 1, points = 3, order = "fourier" }
    time = { step = 0.1, end = 30, integrator = "gauss4" }
    species.electrons = { modes = 81, thermal_speed = "0.1/sqrt(2)", perturbation.amplitude = 1e-3 }
  )toml";
  CHECK(warnings_of(problem_from(text, {"time.end=18"})).empty());
  CHECK_THAT(warnings_of(problem_from(text)), Contains("recurrence") && !Contains("points"));
}

TEST_CASE("a cold flow that leaves its basis is warned, and given a basis that holds it", "[slow]") {
  const std::string text = R"toml(
    space = { length = "2*pi", points = 32, order = 8 }
    time = { step = 0.1, end = 6, integrator = "split4" }
    species.electrons = { thermal_speed = 0.001, perturbation.amplitude = 0.1 }
  )toml";
  const std::string warnings = warnings_of(problem_from(text));
  CHECK_THAT(warnings, Contains("electrons is leaving its basis") && Contains("adapt") && !Contains("points") &&
                           !Contains("collisions"));
  for (const Diagnostics& row : record(problem_from(text, basis_advised(warnings, "electrons")), 0.5).rows)
    CHECK(row.field_energy == Approx(0.0157 * std::pow(std::cos(row.time), 2)).margin(3e-4));
}

TEST_CASE("a beam that is pushed out of its basis is told to adapt") {
  CHECK_THAT(warnings_of(example_problem("accelerated_beam", {"species.*.adapt=false", "time.end=5"})),
             Contains("leaving its basis") && Contains("adapt = true"));
}

TEST_CASE("a run that blows up stops, with the cause and its cure", "[slow]") {
  std::string message;
  try {
    warnings_of(cold_beams(0.15));
  } catch (const RunError& error) {
    message = error.what();
  }
  CHECK_THAT(message, Contains("has blown up") && Contains("leaving its basis"));
  const History cured = record(cold_beams(0.15, basis_advised(message, "*")), 0.5);
  CHECK(field_peak(cured, 0, 60).field_energy == Approx(1.333).epsilon(0.03));
}

TEST_CASE("exact conservation does not hide a large error", "[slow]") {
  const std::string warnings = warnings_of(cold_beams(0.2));
  CHECK_THAT(warnings, Contains("leaving its basis") && Contains("conservation.exact has made a correction"));
  Overrides cure = basis_advised(warnings, "*");
  cure.push_back("space.points=" + advised(warnings, "space.points to "));
  CHECK(field_peak(record(cold_beams(0.2, cure), 0.5), 0, 60).field_energy == Approx(0.940).epsilon(0.03));
}

TEST_CASE("a KEEN wave on too few modes is warned, and given enough", "[slow]") {
  const Overrides coarse = {"space.order=8", "species.*.modes=201", "species.*.scale=0.6",
                            "species.*.collisions.power=8"};
  const std::string warnings = warnings_of(example_problem("keen_wave", coarse));
  CHECK_THAT(warnings, Contains("too few modes") && Contains("trapped"));
  const Overrides cure = {"space.order=8", "species.*.collisions.power=8", "time.end=250",
                          "species.*.modes=" + advised(warnings, ".modes to "),
                          "species.*.scale=" + advised(warnings, "a scale of ")};
  const History cured = record(example_problem("keen_wave", cure), 50);
  CHECK(std::abs(fourier_mode(cured.rows.back().electric_field, 1)) == Approx(0.0197).epsilon(0.05));
}

TEST_CASE("too few points are told apart, and the advice cures them") {
  const std::string warnings = warnings_of(example_problem("fast_two_stream", {"space.points=8"}));
  CHECK_THAT(warnings, Contains("too few points") && !Contains("modes") && !Contains("step"));
  const History cured =
      record(example_problem("fast_two_stream", {"space.points=" + advised(warnings, "space.points to ")}), 0.5);
  CHECK(continuum_error(cured, "two_stream") < 1e-3);
}

TEST_CASE("too long a step and too loose a tolerance are told apart, and the advice cures them") {
  const auto [setting, key] =
      GENERATE(table<std::string, std::string>({{"time={integrator='midpoint', step=0.5}", "time.step to "},
                                                {"time={integrator='split2', step=1}", "time.step to "},
                                                {"time={integrator='gauss4', step=5}", "time.step to "},
                                                {"time.step=2.5", "time.step to "},
                                                {"solver.tolerance=1e-4", "lower it to "}}));
  const bool is_step = key != "lower it to ";
  Overrides overrides = {"species.*.modes=47", "space.points=8", "time.end=20", setting};
  if (!is_step) overrides.emplace_back("time.integrator=midpoint");
  const std::string warnings = warnings_of(example_problem("landau_scan", overrides));
  CAPTURE(setting);
  CHECK_THAT(warnings, Contains(is_step ? "is too long" : "is too loose") && Contains("electrons") &&
                           !Contains("modes") && !Contains(is_step ? "tolerance" : "time.step"));
  overrides.push_back((is_step ? "time.step=" : "solver.tolerance=") + advised(warnings, key));
  const Problem problem = example_problem("landau_scan", overrides);
  const History cured = record(problem, problem.time.step);
  CHECK(cured.notices.empty());
  CHECK(fit_wave(cured).value_or(Fit{}).growth_rate == Approx(-0.15336).epsilon(0.02));
}

TEST_CASE("a warning comes once, also across a checkpoint, and in every shape") {
  const Problem problem =
      example_problem("landau_scan", {"species.*.collisions=false", "species.*.modes=15", "space.points=8"});
  const Shape shape = GENERATE(Shape::automatic, Shape::grid);
  Simulation first(problem, {shape, 1, 1});
  first.advance(150);
  const Checkpoint saved = first.checkpoint();
  CHECK(first.take_notices().size() == 1);
  Simulation second(problem, {shape, 1, 1});
  second.restore(saved);
  second.advance(150);
  CHECK(second.take_notices().empty());
}

TEST_CASE("the examples that are right draw no warning", "[slow]") {
  for (const char* name : {"accelerated_beam", "bernstein", "dory_guest_harris", "fast_nonlinear_landau",
                           "fast_two_stream", "landau_2d", "landau_3d", "landau_scan", "long_nonlinear_landau",
                           "plasma_echo", "two_stream_scan", "weibel", "whistler"}) {
    const std::string warnings = warnings_of(example_problem(name));
    CAPTURE(name, warnings);
    CHECK(warnings.empty());
  }
}

TEST_CASE("a field that rises from nothing draws no warning of the step") {
  const std::string text = trap("false_step_warning");
  for (const std::string step : {"0.1", "0.02", "0.005"})
    CHECK(warnings_of(problem_from(text, {"time.step=" + step})).empty());
  CHECK_THAT(warnings_of(problem_from(text, {"time.step=1", "time.end=20"})),
             Contains("time.step = 1 is too long"));
}

TEST_CASE("hypercollisions that act as a viscosity draw a warning, and its advice cures them", "[slow]") {
  const std::string magnetosonic = R"toml(
    space = { length = 283, points = 4, order = "spectral" }
    velocity.dimensions = 2
    time = { step = 0.25, end = 1600, integrator = "rk4" }
    species.electrons = { modes = 9 }
    species.ions = { charge = 1, mass = 25, temperature = 1, modes = 9 }
    field = { model = "maxwell", light_speed = 5.66, initial_magnetic = [0, 0, "0.5 + 1e-4*cos(2*pi*x/Lx)"] }
  )toml";
  const auto wave_with = [&](const std::string& damping) {
    return wave_history(record(problem_from(magnetosonic, {"species.electrons.hypercollisions=" + damping}), 20));
  };
  const std::vector<Complex> undamped = wave_with("false");
  const auto error_with = [&](const std::string& damping) {
    const std::vector<Complex> wave = wave_with(damping);
    double error = 0;
    for (std::size_t i = 0; i < wave.size(); ++i) error = std::max(error, std::abs(wave[i] - undamped[i]));
    return error / std::abs(undamped[0]);
  };
  const std::string damping = GENERATE("{ rate = 1, power = 4 }", "true");
  const Notice warning = advice_on(magnetosonic, {"species.electrons.hypercollisions=" + damping}).at(0);
  CHECK_THAT(warning.text, Contains("viscosity"));
  CHECK(error_with(damping) > 0.05);
  CHECK(error_with(warning.suggested) < 0.01);
  CHECK(advice_on(magnetosonic, {warning.key + "=" + warning.suggested}).empty());
}
