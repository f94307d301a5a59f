// Linear theory with one velocity axis.
#include "physics/support.hpp"

using namespace physics_tests;

namespace {

Wave wave_of(const std::string& name, const Overrides& overrides = {}) {
  return least_damped_wave(example_problem(name, overrides));
}

Problem plasma_of(const std::string& f, double wavenumber, int mode = 1) {
  return problem_from(fmt::format(R"toml(
    space = {{ length = "2*pi*{2}/{1}", points = 16 }}
    time = {{ step = 0.1, end = 1 }}
    species.electrons = {{ distribution = "(1 + 1e-3*cos({1}*x)) * ({0})", modes = 21, scale = 1 }}
  )toml",
                                  f, wavenumber, mode));
}

const std::string ion_sound = R"toml(
  space = { length = "2*pi/0.1", points = 16, order = 8 }
  time = { step = 5, end = 6000 }
  [species.electrons]
  modes = 47
  perturbation = { amplitude = 1e-3 }
  collisions = { rate = 10, power = 8 }
  [species.ions]
  charge = 10
  density = 0.1
  mass = 18360
  temperature = 0.01
  modes = 47
  perturbation = { amplitude = 1e-3 }
  collisions = { rate = 10, power = 8 }
)toml";

}  // namespace

TEST_CASE("Roots of the dispersion relation match independent values") {
  const auto check = [](const Wave& wave, double wavenumber, double frequency, double growth_rate) {
    CHECK(wave.wavenumber == Approx(wavenumber).epsilon(1e-14));
    CHECK(std::abs(wave.frequency - frequency) < 1e-10);
    CHECK(std::abs(wave.growth_rate - growth_rate) < 1e-10);
  };
  check(wave_of("linear_landau"), 1, 2.0459048657, -0.8513304587);
  check(wave_of("nonlinear_landau"), 0.5, 1.4156618886, -0.1533594669);
  check(wave_of("linear_landau", {"space.length=2*pi/0.4"}), 0.4, 1.2850569697, -0.0661279587);
  check(wave_of("linear_landau", {"space.length=2*pi/0.3"}), 0.3, 1.1598464806, -0.0126203684);
  check(wave_of("two_stream"), 1, 0, 0.1848600559);
  check(wave_of("bump_on_tail"), 0.3, 1.0012178936, 0.1980979758);
  check(wave_of("bump_on_tail", {"species.beam.drift=-4.5"}), 0.3, -1.0012178936, 0.1980979758);
  check(wave_of("ion_acoustic"), std::acos(-1.0) / 5, 0.0155741017, -0.0007155387);
}

TEST_CASE("Roots reach the fluid limits") {
  CHECK(wave_of("linear_landau", {"space.length=2000*pi"}).frequency == Approx(1 + 1.5e-6).epsilon(1e-11));
  // Cold beams at +-u: omega^2 = (k u)^2 + 1/2 - sqrt(2 (k u)^2 + 1/4).
  const Wave cold = wave_of("two_stream", {"species.left_beam.thermal_speed=1e-6",
                                           "species.right_beam.thermal_speed=1e-6", "space.length=4*pi"});
  CHECK(cold.growth_rate == Approx(std::sqrt(std::sqrt(0.75) - 0.75)).epsilon(1e-9));
}

TEST_CASE("Theory refuses what it does not describe") {
  CHECK_THROWS_WITH(wave_of("free_streaming"), ContainsSubstring("none has a charge"));
  CHECK_THROWS_WITH(least_damped_wave(plasma_of("exp(-v^2/2 - (x - 6)^2)", 0.5)),
                    ContainsSubstring("needs a uniform plasma"));
}

TEST_CASE("A distribution has the roots of the Maxwellians that it spells out") {
  const std::string maxwellian = "exp(-v^2/2)/sqrt(2*pi)";
  check_root(least_damped_wave(plasma_of(maxwellian, 1)), 2.0459048657, -0.8513304587, 1e-6);
  check_root(least_damped_wave(plasma_of(maxwellian, 0.3, 3)), 1.1598464806, -0.0126203684, 1e-9);
  check_root(least_damped_wave(plasma_of(maxwellian, 0.001)), 1 + 1.5e-6, 0, 1e-9);
  check_root(least_damped_wave(plasma_of("(exp(-4*(v-1)^2) + exp(-4*(v+1)^2))/sqrt(pi)", 1)), 0, 0.1848600559,
             1e-9);
  check_root(least_damped_wave(plasma_of("(0.9*exp(-v^2/2) + 0.2*exp(-2*(v-4.5)^2))/sqrt(2*pi)", 0.3)),
             1.0012178936, 0.1980979758, 1e-9);

  const Wave beam = wave_of("bump_on_tail", {"species.beam.thermal_speed=0.002"});
  check_root(least_damped_wave(plasma_of("(0.9*exp(-v^2/2) + 50*exp(-((v-4.5)/0.002)^2/2))/sqrt(2*pi)", 0.3)),
             beam.frequency, beam.growth_rate, 1e-8);

  Problem mixed = example_problem("ion_acoustic");
  mixed.species[0].distribution = parse_function(maxwellian, "v");
  check_root(least_damped_wave(mixed), 0.0155741017, -0.0007155387, 1e-9);
}

TEST_CASE("Heavy tails and sharp edges have their exact roots") {
  check_root(least_damped_wave(plasma_of("1/(pi*(1 + v^2))", 0.5)), 1, -0.5, 1e-8);
  check_root(least_damped_wave(plasma_of("abs(v) < 1 ? 0.5 : 0", 0.5)), std::sqrt(1.25), 0, 1e-9);
  check_root(least_damped_wave(plasma_of("abs(v - 0.3) < 0.4 ? 1.25 : 0", 0.5)), 0.15 + std::sqrt(1.04), 0, 1e-9);
  // A triangle of half-width a: (omega / k a)^2 = 1 / (1 - exp(-(k a)^2)).
  check_root(least_damped_wave(plasma_of("max(0, 1 - abs(v))", 0.5)), 0.5 / std::sqrt(-std::expm1(-0.25)), 0, 1e-8);
}

TEST_CASE("The perturbed mode is found in a distribution, and in a drive") {
  CHECK(perturbed_mode(plasma_of("exp(-v^2/2)", 0.5, 3)) == 3);
  Problem flowing = plasma_of("1", 1);
  flowing.species[0].distribution = parse_function("exp(-(v - 0.01*sin(2*x))^2/2)", "v");
  CHECK(perturbed_mode(flowing) == 2);
  CHECK(perturbed_mode(example_problem("keen_wave", {"space.length=4*pi/0.26"})) == 2);
}

TEST_CASE("Theory gives the branch that is asked for") {
  const Problem problem = problem_from(ion_sound);
  CHECK(wave_near(problem, 0.002).frequency == Approx(0.002325).epsilon(3e-4));
  CHECK(wave_near(problem, 1).frequency == Approx(1.015).margin(5e-4));
  CHECK(wave_near(problem, -1).frequency == Approx(-1.015).margin(5e-4));
  check_root(wave_near(example_problem("two_stream"), 0), 0, 0.1848600559, 1e-10);
  // The Langmuir wave, as the midpoint rule slows it at this step.
  CHECK(measured_wave(problem, {0, 0.478}).frequency == Approx(1.015).margin(5e-4));
}

TEST_CASE("A step that passes over the plasma period measures the ion wave", "[slow]") {
  const auto [wavenumber, frequency] = GENERATE(std::pair("0.1", 0.002325), std::pair("0.2", 0.004583));
  const History history = record(problem_from(ion_sound, {fmt::format("space.length=2*pi/{}", wavenumber)}), 5);
  const std::optional<Fit> found = fit_wave(history);
  REQUIRE(found);
  CHECK(found->frequency == Approx(frequency).epsilon(1e-3));
  CHECK(measured_wave(history.problem, *found).frequency == Approx(frequency).epsilon(3e-4));
}
