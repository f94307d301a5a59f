// Linear waves of the hybrid model, in theory, in runs and through the search.
#include "physics/support.hpp"

using namespace physics_tests;

namespace {

// Time is in inverse cyclotron frequencies, and length in ion skin depths.
const std::string along_field = R"toml(
  constants = { k = 1, beta = 0.5, A = 1, sense = -1 }
  space = { length = "2*pi/k" }
  velocity = { dimensions = 3 }
  time = { end = 40 }
  species.ions = { charge = 1, mass = 1, temperature = ["beta/2", "A*beta/2", "A*beta/2"] }
  [field]
  model = "hybrid"
  electrons = { temperature = 0.1, mass = 0 }
  light_speed = 1
  external_magnetic = [1, 0, 0]
  initial_magnetic = [0, "1e-9*cos(k*x)", "1e-9*sense*sin(k*x)"]
)toml";

struct Root {
  double k, beta, anisotropy, sense, frequency, growth_rate;

  [[nodiscard]] Overrides settings(Overrides more = {}) const {
    more.push_back(fmt::format("constants={{k={}, beta={}, A={}, sense={}}}", k, beta, anisotropy, sense));
    return more;
  }
};

// They solve k^2 + sense w = (w/s) Z(z) + (A - 1)(1 + z Z(z)), with s = k sqrt(beta) and z = (w - sense)/s.
const Root whistler = {1, 0.5, 1, -1, 1.6474397, -0.0000039}, ion_cyclotron = {0.3, 0.1, 1, 1, 0.2548454, 0},
           damped_cyclotron = {0.5, 1, 1, 1, 0.2621302, -0.0660330},
           anisotropic = {0.5, 1, 3, 1, 0.5482321, 0.1532336}, firehose = {0.4, 4, 0.25, -1, 0.3952006, 0.1882983};

Fit fit_of(const Problem& problem) {
  const std::optional<Fit> fit = fit_wave(record(problem, 2 * problem.time.step));
  REQUIRE(fit);
  return fit.value();
}

void check_fit(const Fit& fit, double frequency, double growth_rate) {
  CHECK(std::abs(fit.frequency) == Approx(std::abs(frequency)).epsilon(0.005));
  CHECK(fit.growth_rate == Approx(growth_rate).epsilon(0.005).margin(1e-4 * std::abs(frequency)));
}

void check_against_theory(const Problem& problem) {
  const Fit fit = fit_of(problem);
  const Wave wave = measured_wave(problem, fit);
  check_fit(fit, wave.frequency, wave.growth_rate);
}

Problem by_hand(Overrides settings, const std::string& text = along_field) {
  settings.insert(settings.begin(),
                  {"space.points=3", "space.order=spectral", "time.step=0.05", "time.integrator=rk4"});
  return problem_from(text, settings);
}

Problem two_ions_at_an_angle(double k) {
  return by_hand({"constants.beta=0.05", fmt::format("constants.k={}", k), "time.end=150",
                  "field.electrons.mass=0.1", "field.external_magnetic=[0.6, 0.8, 0]", "species.ions.density=0.8",
                  "species.ions.truncation=total", "species.ions.modes=9",
                  "species.alpha={charge=2, mass=4, density=0.1, temperature=0.05, truncation=total, modes=9}",
                  R"toml(field.initial_magnetic=[0, "1e-9*cos(k*x)", 0])toml"});
}

}  // namespace

TEST_CASE("The hybrid model's theory has the independent roots") {
  for (const Root& root : {whistler, ion_cyclotron, damped_cyclotron, anisotropic, firehose}) {
    CAPTURE(root.frequency);
    const Wave wave = wave_near(problem_from(along_field, root.settings()), root.frequency);
    CHECK(std::abs(wave.frequency) == Approx(root.frequency).epsilon(0).margin(1e-7));
    CHECK(wave.growth_rate == Approx(root.growth_rate).epsilon(0).margin(1e-7));
  }
}

TEST_CASE("Runs of the hybrid model have those roots") {
  for (const Root& root : {whistler, ion_cyclotron, anisotropic, firehose}) {
    CAPTURE(root.frequency);
    Overrides settings = root.settings({"species.ions.modes=[55, 3, 3]"});
    if (root.growth_rate <= 0) settings.emplace_back("time.end=200");
    // A ripple of B alone starts mostly the whistler. With the ions' flow, it starts the slower wave.
    if (root.frequency == ion_cyclotron.frequency)
      settings.emplace_back(R"toml(species.ions.drift=[0, "-1e-9*k/0.25*cos(k*x)", "-1e-9*k/0.25*sin(k*x)"])toml");
    check_fit(fit_of(by_hand(settings)), root.frequency, root.growth_rate);
  }
}

TEST_CASE("Runs of the hybrid model match its theory") {
  SECTION("with inertia and both resistivities") {
    check_against_theory(
        by_hand({"species.ions.modes=[55, 3, 3]", "field.electrons.mass=0.2", "field.resistivity=0.02",
                 "field.hyper_resistivity=0.01", "time.integrator=gauss4"}));
  }
  SECTION("across the field, with two velocity axes") {
    check_against_theory(
        by_hand({"velocity.dimensions=2", "constants.k=0.3", "time.end=100", "species.ions.temperature=0.2",
                 "species.ions.modes=9", "field.external_magnetic=[0, 0, 1]",
                 R"toml(field.initial_magnetic=[0, 0, "1e-9*cos(k*x)"])toml"}));
  }
  SECTION("at an angle to the field, with two kinds of ion") { check_against_theory(two_ions_at_an_angle(0.15)); }
  SECTION("for ion sound") {
    check_against_theory(by_hand({}, R"toml(
      space = { length = "2*pi" }
      time = { end = 50 }
      species.ions = { charge = 1, temperature = 0.1, modes = 301, perturbation = { amplitude = 1e-6 } }
      field = { model = "hybrid", light_speed = 1, electrons = { temperature = 1, gamma = 1 } }
    )toml"));
  }
}

TEST_CASE("Waves that beat without damping are not reported as a damped one") {
  const std::optional<Fit> fit = fit_wave(record(two_ions_at_an_angle(0.4), 0.15));
  CHECK((!fit || std::abs(fit->growth_rate) < 1e-3));
}

TEST_CASE("The search serves the hybrid model, and takes total degree where a box would be larger") {
  const Searched along(along_field, firehose.settings());
  check_fit(fit_of(along.problem()), firehose.frequency, firehose.growth_rate);
  CHECK(along.problem().species[0].truncation == Truncation::box);
  const Overrides oblique = {"field.external_magnetic=[0.6, 0.8, 0]", "constants.k=0.4", "time.end=10"};
  CHECK(Searched(along_field, oblique).problem().species[0].truncation == Truncation::total);
}
