// Collisions, layers, fixed species and units, against theory and against each other.
#include "physics/support.hpp"
#include "vlaskew/errors.hpp"
#include "vlaskew/simulation.hpp"
#include "vlaskew/units.hpp"

using namespace physics_tests;

namespace {

const std::string langmuir = R"toml(
  space = { length = "4*pi", points = 4, order = "spectral" }
  time = { step = 0.05, end = 30, integrator = "rk4" }
  species.electrons = { modes = 31, perturbation = { amplitude = 1e-5 } }
)toml";

std::string failure_of(const Problem& problem) {
  try {
    record(problem, 1);
  } catch (const Error& error) {
    return error.what();
  }
  return "(none)";
}

}  // namespace

TEST_CASE("The Langmuir wave has the collisional roots", "[slow]") {
  struct Case {
    Overrides overrides;
    double frequency, growth_rate;
  };
  // Eigenvalues of the linear operator at k = 0.5, converged in its modes.
  const Case cases[] = {
      {{"species.electrons.dougherty=0.1"}, 1.3887292, -0.1053690},
      {{"species.electrons.dougherty=0.1", "velocity.dimensions=2", "species.electrons.modes=[31,3]"},
       1.3711360,
       -0.1287360},
      {{"species.electrons.dougherty=0.1", "velocity.dimensions=3", "species.electrons.modes=[31,3,5]"},
       1.3650403,
       -0.1366365},
      {{"species.electrons.dougherty=1"}, 1.3310569, -0.0316117},
      {{"species.electrons.bgk=0.5", "species.electrons.modes=61"}, 1.3702133, -0.0894835},
      {{"species.electrons.bgk=0.5", "species.electrons.modes=61", "species.electrons.scale=1.2"},
       1.3702133,
       -0.0894835},
      {{"species.electrons.bgk=0.5", "species.electrons.modes=61", "formulation=sqrt"}, 1.3702133, -0.0894835}};
  for (const Case& one : cases) {
    CAPTURE(one.overrides);
    const std::optional<Fit> fit = fit_wave(record(problem_from(langmuir, one.overrides), 0.1));
    REQUIRE(fit);
    CHECK(fit.value_or(Fit{}).frequency == Approx(one.frequency).epsilon(1e-3));
    CHECK(fit.value_or(Fit{}).growth_rate == Approx(one.growth_rate).epsilon(5e-3));
  }
}

TEST_CASE("A strong wave stays bounded at 100 collisions a step", "[slow]") {
  const Overrides kinds[] = {{"species.electrons.dougherty=1000"},
                             {"species.electrons.bgk=1000"},
                             {"species.electrons.bgk=1000", "formulation=sqrt"}};
  for (Overrides overrides : kinds) {
    CAPTURE(overrides);
    overrides.insert(overrides.end(), {"time={step=0.1, end=60, integrator='split4'}", "space.points=32",
                                       "species.electrons.perturbation.amplitude=0.2"});
    const History history = record(problem_from(langmuir, overrides), 0.1);
    CHECK(budget(history, Invariant::particles).drift < 1e-12);
    CHECK(budget(history, Invariant::energy).drift < 1e-5);
    // A fluid has no Landau damping, and this one only a little viscosity.
    const double left = field_peak(history, 50, 60).field_energy / history.rows[0].field_energy;
    CHECK((left > 0.1 && left < 1));
  }
}

TEST_CASE("A basis too wide for its Maxwellian is stable, or stops the run by name", "[slow]") {
  const auto run = [](const Overrides& overrides) { return problem_from(langmuir, overrides); };
  const auto check_stop = [&](const Overrides& overrides) {
    CHECK_THAT(failure_of(run(overrides)),
               ContainsSubstring("species.electrons.scale") && ContainsSubstring("species.electrons.modes"));
  };
  // These would grow, at 6, 0.2 and 0.7 times the collision rate, if the operator solved for its mean velocity and
  // temperature in such a basis, or if BGK damped the last mode.
  const Overrides stable[] = {
      {"velocity.dimensions=2", "species.electrons={modes=[31,9], scale=[1,2], dougherty=1}"},
      {"species.electrons={modes=5, dougherty=0.1}", "time.end=600"},
      {"species.electrons={scale=1.4, bgk=0.2}", "time.end=200"}};
  for (const Overrides& overrides : stable) {
    CAPTURE(overrides);
    const History history = record(run(overrides), 1);
    CHECK(history.rows.back().field_energy < 0.5 * history.rows[0].field_energy);
    CHECK(history.rows.back().species[0].l2_norm == Approx(history.rows[10].species[0].l2_norm).epsilon(1e-6));
  }
  check_stop({"species.electrons={modes=9, scale=3, dougherty=1}"});
  check_stop({"species.electrons={modes=9, scale=2, dougherty=1}"});
  // A field takes the plasma out of a basis that held it at first.
  check_stop({"species.electrons.bgk=1", "field.external=1", "time.integrator=midpoint"});
}

TEST_CASE("collisional_landau damps at the collisional rate") {
  const std::optional<Fit> fit = fit_wave(record(example_problem("collisional_landau"), 0.1));
  CHECK(fit.value_or(Fit{}).frequency == Approx(1.3887292).epsilon(1e-3));
  CHECK(fit.value_or(Fit{}).growth_rate == Approx(-0.1053690).epsilon(5e-3));
}

TEST_CASE("wave_packet leaves through its layers, which return less than 1% of it", "[slow]") {
  const auto left = [](const Overrides& overrides) {
    const History history = record(example_problem("wave_packet", overrides), 1);
    const double end = history.problem.time.end;
    // The field energy in the whole box at the end, over that just after the drive.
    return field_peak(history, 0.95 * end, end).field_energy /
           field_peak(history, 0.22 * end, 0.25 * end).field_energy;
  };
  CHECK(left({}) < 1e-3);
  CHECK(left({"species.electrons.krook=0"}) > 0.5);
}

TEST_CASE("noisy_two_stream grows from noise at the rate of its fastest wave") {
  const History history = record(example_problem("noisy_two_stream"), 2);
  const auto size = [&](int time) { return std::abs(fourier_mode(history.rows[time / 2].electric_field, 4)); };
  const Wave wave = least_damped_wave(example_problem("noisy_two_stream", {"species.*.perturbation.mode=4"}));
  CHECK(std::log(size(36) / size(26)) / 10 == Approx(wave.growth_rate).epsilon(0.01));
  CHECK(field_peak(history, 40, 60).field_energy > 1e8 * history.rows[0].field_energy);
}

TEST_CASE("A run in physical units equals its normalised twin") {
  const std::string common = R"toml(
    velocity.dimensions = 2
    field.model = "maxwell"
    time.integrator = "rk4"
    space.points = 8
    species.electrons = { modes = [11, 7], perturbation = { amplitude = 0.1 } }
    species.ions = { modes = 5, charge = 1 }
  )toml";
  const History physical = record(
      problem_from(common, {"units={density='1e13 cm^-3', temperature='2 keV'}", "space.length=0.2 cm",
                            "time={step='0.2 ps', end='10 ps'}", "constants={k='2*pi/2 mm^-1', w='1e11 rad/s'}",
                            "field.external=sin(k*x - w*t) MV/m", "field.external_magnetic=[0, 0, '5 kG']",
                            "species.electrons={temperature='3e7 K', drift='1e6 m/s', bgk='20 GHz'}",
                            "species.ions={mass='1.6e-27 kg', temperature='500 eV', density='1e19 m^-3'}"}),
      1);
  const double e = 1.602176634e-19, m = 9.1093837015e-31, epsilon = 8.8541878128e-12;
  const double omega = std::sqrt(1e19 * e * e / (epsilon * m)), speed = std::sqrt(2000 * e / m),
               debye = speed / omega;
  const History bare =
      record(problem_from(common,
                          {fmt::format("space.length={}", 2e-3 / debye),
                           fmt::format("time={{step={}, end={}}}", 2e-13 * omega, 1e-11 * omega),
                           fmt::format("field.light_speed={}", 299792458 / speed),
                           fmt::format("field.external={}*sin(2*pi*x/Lx - {}*t)", 1e6 * debye / 2000, 1e11 / omega),
                           fmt::format("field.external_magnetic=[0, 0, {}]", 0.5 * e / (m * omega)),
                           fmt::format("species.electrons={{temperature={}, drift={}, bgk={}}}",
                                       3e7 * 1.380649e-23 / (2000 * e), 1e6 / speed, 2e10 / omega),
                           fmt::format("species.ions={{mass={}, temperature=0.25}}", 1.6e-27 / m)}),
             1);
  const std::vector<double>&ours = physical.last.species[0].coefficients,
        &theirs = bare.last.species[0].coefficients;
  double difference = 0;
  for (std::size_t i = 0; i < ours.size(); ++i) difference = std::max(difference, std::abs(ours[i] - theirs[i]));
  CHECK(difference < 1e-12);
  CHECK(physical.rows.back().field_energy == Approx(bare.rows.back().field_energy).epsilon(1e-11));
}

TEST_CASE("A fixed species is the limit of a heavy one", "[slow]") {
  const std::string cavity = R"toml(
    space = { length = 40, points = 64, order = 8 }
    time = { step = 0.25, end = 30, integrator = "split4" }
    [species.electrons]
    distribution = "(1 - 0.5*exp(-(x-20)^2/16)) * exp(-v^2/2)/sqrt(2*pi)"
    collisions = { rate = 10, power = 8 }
    [species.ions]
    charge = 1
  )toml";
  const History heavy = record(
      problem_from(cavity + "mass = 1e30\nmodes = 9\n"
                            "distribution = '(1 - 0.5*exp(-(x-20)^2/16)) * exp(-(v/1e-15)^2/2)/sqrt(2*pi)/1e-15'"),
      1);
  const History fixed = record(problem_from(cavity + "fixed = true\ndensity = '1 - 0.5*exp(-(x-20)^2/16)'"), 1);
  CHECK(fixed.rows[0].field_energy < 1e-20);
  CHECK(field_peak(fixed, 0, 30).field_energy > 0.01);
  for (std::size_t i = 1; i < fixed.rows.size(); ++i)
    CHECK(fixed.rows[i].field_energy == Approx(heavy.rows[i].field_energy).epsilon(1e-9));
}

TEST_CASE("Theory serves a fixed species, and refuses layers and profiles of a frequency") {
  const std::string text = langmuir + "species.ions = { fixed = true, charge = 1 }\n";
  check_root(least_damped_wave(problem_from(text)), 1.4156618886, -0.1533594669, 1e-9);
  CHECK(perturbed_mode(problem_from(text, {"space.points=16", "species.ions.density=1 + 0.01*cos(x)"})) == 2);
  CHECK_THROWS_WITH(least_damped_wave(problem_from(text, {"species.ions.perturbation.amplitude=0.5"})),
                    ContainsSubstring("species.ions.density: linear theory needs a uniform plasma"));
  for (const std::string key : {"dougherty='1 + sin(x/2)'", "bgk='1 + sin(x/2)'", "krook=0.1"}) {
    CHECK_THROWS_WITH(least_damped_wave(problem_from(text, {"species.electrons." + key})),
                      ContainsSubstring(key.substr(0, key.find('=')) + ": linear theory has no"));
  }
}
