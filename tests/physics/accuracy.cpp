// The search for settings and `converge`: the true error must meet the request, and agree with the error estimate.
#include "vlaskew/accuracy.hpp"

#include "physics/support.hpp"

using namespace physics_tests;

namespace {

std::string physics_of(const std::string& length, double end, const std::string& rest, double every = 0.5) {
  return fmt::format("space.length = {}\ntime.end = {}\noutput.every = {}\n{}\n", length, end, every, rest);
}

std::string two_beams(const std::string& thermal_speed) {
  const std::string beam = "density = 0.5, perturbation.amplitude = 1e-3, thermal_speed = " + thermal_speed;
  return fmt::format("species.right = {{ drift = 1, {0} }}\nspecies.left = {{ drift = -1, {0} }}", beam);
}

std::string driven(const std::string& field) {
  return "species.electrons = {}\nfield.external = \"" + field + "\"";
}

/// Configurations without numerical settings, by the name of their converged reference history.
const std::map<std::string, std::string> set_ups = {
    {"driven_wave",
     physics_of("'2*pi/0.3'", 200, driven("5e-6 * (tanh((t-25)/5) - tanh((t-55)/5)) * sin(0.3*x - 1.1598*t)"))},
    {"short_kick",
     physics_of("'4*pi'", 5, driven("1e-3 * cos(x/2) * exp(-((t-1)/0.01)^2) / (0.01*sqrt(pi))"), 0.25)},
    {"cold_oscillation",
     physics_of("'2*pi'", 20, "species.electrons = { thermal_speed = 0.003, perturbation.amplitude = 0.1 }", 0.25)},
    {"cold_two_stream", physics_of("10.26566", 30, two_beams("0.15"))},
    {"weak_beam", physics_of("'20*pi'", 120,
                             "species.bulk = { density = 0.99, perturbation.amplitude = 1e-4 }\n"
                             "species.beam = { density = 0.01, drift = 10, thermal_speed = 0.3 }")},
    {"keen",
     physics_of("'2*pi/0.26'", 300, driven("0.026 * sin(0.26*x - 0.37*t) * (tanh((t-40)/12) - tanh((t-160)/12))"))},
    {"linear_landau", physics_of("'2*pi'", 10, "species.electrons.perturbation.amplitude = 0.01")},
    {"nonlinear_landau", physics_of("'4*pi'", 30, "species.electrons.perturbation.amplitude = 0.5")},
    {"two_stream", physics_of("'2*pi'", 45, two_beams("'0.5/sqrt(2)'"))},
    {"bump_on_tail",
     physics_of("'20*pi'", 20,
                "species.bulk = { density = 0.9, perturbation = { amplitude = 0.03, mode = 3 } }\n"
                "species.beam = { density = 0.1, drift = 4.5, thermal_speed = 0.5, perturbation = { amplitude = "
                "0.03, mode = 3 } }")},
    {"landau_2d2v",
     physics_of("['4*pi', '4*pi']", 20,
                "species.electrons.perturbation = [{ amplitude = 0.25, mode = [1, 0] }, { amplitude = 0.25, mode = "
                "[0, 1] }]")},
    {"weibel_1d2v",
     physics_of("'20*pi'", 45,
                "velocity.dimensions = 2\nspecies.electrons.thermal_speed = [1, 3]\n"
                "field = { model = 'maxwell', light_speed = 10, initial_magnetic = [0, 0, '1e-3*cos(0.1*x)'] }")}};

const RunOptions one_thread = {false, {Shape::automatic, 1}, {}};

Choice chosen_for(const std::string& text, const Overrides& overrides = {}) {
  return choose_settings(parse_configuration(text, "case.toml", overrides), one_thread);
}

Choice check_request(const std::string& name, double accuracy, Overrides overrides = {}) {
  overrides.push_back(fmt::format("accuracy={}", accuracy));
  Choice choice = chosen_for(set_ups.at(name), overrides);
  const double error =
      continuum_error(record(choice.configuration.problem, choice.configuration.output.every), name);
  CAPTURE(name, overrides, error, choice.estimate.error);
  CHECK(choice.estimate.limit.empty());
  CHECK(choice.estimate.error <= accuracy);
  CHECK(error < accuracy);
  CHECK(error < std::max(2 * choice.estimate.error, accuracy / 3));
  return choice;
}

}  // namespace

TEST_CASE("set-ups that are hard to guess settings for meet the request", "[slow]") {
  for (const char* name : {"driven_wave", "short_kick", "cold_oscillation", "cold_two_stream", "weak_beam"})
    check_request(name, 1e-2);
}

TEST_CASE("a KEEN wave meets the request", "[slow]") { check_request("keen", 5e-2); }

TEST_CASE("the paper's electron cases meet the request without their settings", "[slow]") {
  for (const char* name : {"linear_landau", "nonlinear_landau", "two_stream", "bump_on_tail"}) {
    for (const double accuracy : {1e-2, 1e-3}) check_request(name, accuracy);
  }
}

TEST_CASE("more dimensions and Maxwell's equations meet the request", "[slow]") {
  check_request("landau_2d2v", 1e-2);
  check_request("weibel_1d2v", 1e-2);
}

TEST_CASE("a search keeps what is given, and chooses the rest", "[slow]") {
  const Problem root = check_request("two_stream", 1e-2, {"formulation=sqrt"}).configuration.problem;
  CHECK(root.formulation == Formulation::sqrt);
  const Problem given =
      check_request("nonlinear_landau", 1e-2,
                    {"space.order=4", "time.integrator=rk4", "species.electrons={scale=0.8, collisions=false}"})
          .configuration.problem;
  CHECK(given.space.order == 4);
  CHECK(given.time.integrator == Integrator::rk4);
  CHECK(given.species[0].scale == 0.8);
  CHECK(!given.species[0].collisions);
  const Problem even = check_request("linear_landau", 1e-2, {"species.electrons.modes=200"}).configuration.problem;
  CHECK(even.species[0].modes == 200);
}

TEST_CASE("a given setting that stands in the way is named, with the time until which the answer holds") {
  const auto [name, setting, key] = GENERATE(table<std::string, std::string, std::string>(
      {{"two_stream", "space.points=8", "space.points"},
       {"nonlinear_landau", "species.electrons.modes=9", "species.electrons.modes"},
       {"short_kick", "time.step=0.25", "time.step"}}));
  const Choice choice = chosen_for(set_ups.at(name), {"accuracy=1e-2", setting});
  const Problem& problem = choice.configuration.problem;
  CHECK_THAT(choice.estimate.limit, Catch::Matchers::StartsWith(key + " is given"));
  CHECK(choice.estimate.error > 1e-2);
  // An estimate of 1 says that nothing is right.
  CHECK(std::min(continuum_error(record(problem, 0.5), name), 1.0) < 2 * choice.estimate.error);
  CHECK(choice.estimate.holds_until < problem.time.end);
}

TEST_CASE("Landau's rates and the ion-acoustic period follow from the physics alone", "[slow]") {
  const auto check_wave = [](const std::string& text) {
    const Problem problem = chosen_for(text).configuration.problem;
    const std::optional<Fit> fit = fit_wave(record(problem, problem.time.step));
    REQUIRE(fit);
    const Wave wave = measured_wave(problem, *fit);
    CHECK(fit->frequency == Approx(wave.frequency).epsilon(0.01));
    return fit->growth_rate / wave.growth_rate;
  };
  for (const double k : {0.3, 0.4, 0.5, 0.7, 1.0}) {
    INFO(k);
    const std::string text =
        "space.length = '2*pi/{0}'\ntime.end = '8/{0}^2'\nspecies.e.perturbation.amplitude = 1e-4";
    CHECK(check_wave(fmt::format(fmt::runtime(text), k)) == Approx(1).epsilon(0.01));
  }
  check_wave(
      "space.length = 10\ntime.end = 800\nspecies.e.perturbation.amplitude = 0.01\n"
      "species.i = { charge = 1, mass = 1836, thermal_speed = '1/135', perturbation.amplitude = 0.01 }");
}

TEST_CASE("a search sees the inputs that two coarse runs would both miss") {
  const std::string ripple = "species.e.distribution = '(1 + 1e-4*cos(x/2)) * exp(-v^2/2) / sqrt(2*pi)'";
  const Problem problem = chosen_for("space.length = '48*pi'\ntime.end = 20\n" + ripple).configuration.problem;
  CHECK(problem.space.points > 24);
  const std::optional<Fit> fit = fit_wave(record(problem, problem.time.step));
  REQUIRE(fit);
  CHECK(fit->growth_rate == Approx(-0.15336).epsilon(0.01));
}

TEST_CASE("a search keeps the filaments that a later pulse turns into an echo", "[slow]") {
  const Problem by_hand = example_problem("plasma_echo");
  const Choice choice = chosen_for(physics_of("'2*pi'", 45, driven(by_hand.external_field.text), 0.1));
  CHECK(field_peak(record(choice.configuration.problem, 0.1), 24, 45).field_energy ==
        Approx(field_peak(record(by_hand, 0.1), 24, 45).field_energy).epsilon(0.02));
}

TEST_CASE("a search allows for the slow convergence under a drive that jumps, and in heavy tails", "[slow]") {
  // In the linear regime the wave is the same wherever the drive starts, and one that starts the run has no jump.
  const Choice jump = chosen_for(physics_of("'4*pi'", 13, driven("(t > 3.137 ? 1e-4 : 0) * cos(x/2)")));
  const History late = record(jump.configuration.problem, 0.5);
  Problem smooth = jump.configuration.problem;
  smooth.external_field = parse_function("1e-4 * cos(x/2)", "t");
  smooth.time = {1e-3, 10, Integrator::split2};
  const History early = record(smooth, 1e-3);
  const double peak = field_peak(early, 0, 10).field_energy;
  for (std::size_t row = 7; row < late.rows.size(); ++row) {
    CHECK(late.rows[row].field_energy == Approx(early.rows.at(500 * row - 3137).field_energy)
                                             .margin(std::max(2 * jump.estimate.error, 3e-3) * peak));
  }

  // A Lorentzian's field is exactly exp(-k t) cos(t).
  const Choice tails =
      chosen_for(physics_of("'4*pi'", 8, "species.e.distribution = '(1 + 1e-3*cos(x/2)) / (pi*(1 + v^2))'") +
                 "accuracy = 3e-2");
  const History history = record(tails.configuration.problem, 0.5);
  for (const Diagnostics& row : history.rows) {
    CHECK(row.field_energy / history.rows[0].field_energy ==
          Approx(std::exp(-row.time) * std::pow(std::cos(row.time), 2)).margin(tails.estimate.error));
  }
}

TEST_CASE("without a field a search follows the density, and says so if that is flat too") {
  const std::string neutrals = "space.length = '2*pi'\ntime.end = 2\n[species.n]\ncharge = 0\n";
  const Choice choice = chosen_for(neutrals + "perturbation.amplitude = 0.1");
  CHECK(choice.estimate.limit.empty());
  const History history = record(choice.configuration.problem, 1);
  CHECK(std::abs(fourier_mode(history.rows.back().species[0].density, 1)) ==
        Approx(0.1 * std::exp(-2)).epsilon(1e-3));
  CHECK_THAT(chosen_for(neutrals).estimate.limit, Catch::Matchers::Contains("shows nothing"));
}

TEST_CASE("converge estimates the error of given settings, and names the worst") {
  const auto [overrides, key] = GENERATE(
      table<Overrides, std::string>({{{"space.points=8"}, "space.points"},
                                     {{"species.electrons={modes=23, scale=0.6}"}, "species.electrons.modes"},
                                     {{"species.electrons.scale=0.23"}, "species.electrons.scale"},
                                     {{"time.integrator=split2"}, "time.step"}}));
  const Problem problem = example_problem("fast_two_stream", overrides);
  const Convergence result = converge({problem, {}, {}, {}}, one_thread);
  const double error = continuum_error(record(problem, 0.5), "two_stream");
  CAPTURE(overrides, error, result.estimate.error);
  REQUIRE(!result.refine.empty());
  CHECK(result.refine.front() == key);
  CHECK(result.estimate.error > error / 2);
  CHECK(result.estimate.error < 5 * error);
}
