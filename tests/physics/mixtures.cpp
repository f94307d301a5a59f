// Collisions between species, against the five-moment equations and linear theory.
#include "physics/wall_cases.hpp"
#include "vlaskew/units.hpp"

using namespace physics_tests;

namespace {

/// The five-moment equations of a uniform mixture, by small explicit steps.
class ExchangeEquations {
 public:
  explicit ExchangeEquations(const Problem& problem) : problem_(problem) {
    for (const Species& species : problem.species) values.push_back(species.drift);
    for (const Species& species : problem.species)
      values.push_back(species.mass * std::pow(species.thermal_speed, 2));
  }

  std::vector<double> values;  ///< the drifts, and then the temperatures

  void advance(double duration, int steps) {
    const double step = duration / steps;
    for (int i = 0; i < steps; ++i) {
      const std::vector<double> start = values;
      std::vector<double> stage = start;
      for (const auto& [weight, ahead] : {std::pair{1, 0.5}, {2, 0.5}, {2, 1.0}, {1, 0.0}}) {
        const std::vector<double> slope = rates(stage);
        for (std::size_t k = 0; k < slope.size(); ++k) {
          values[k] += weight * step / 6 * slope[k];
          stage[k] = start[k] + ahead * step * slope[k];
        }
      }
    }
  }

 private:
  [[nodiscard]] double frequency(const Species& a, const Species& b, double spread) const {
    double sum = 0;
    for (const auto& [name, rate] : a.collides) sum += name == b.name ? rate : 0;
    for (const auto& [name, rate] : b.collides) sum += name == a.name ? rate * b.mass / a.mass : 0;
    if (problem_.coulomb && problem_.units) {
      const double count = problem_.units->density * std::pow(scales_of(*problem_.units).debye_length, 3);
      sum += problem_.coulomb->logarithm / (3 * std::pow(2 * std::acos(-1.0), 1.5) * count) *
             std::pow(a.charge * b.charge, 2) * (a.mass + b.mass) /
             (a.mass * a.mass * b.mass * std::pow(spread, 1.5));
    }
    return sum * b.density;
  }

  [[nodiscard]] std::vector<double> rates(const std::vector<double>& at) const {
    const std::size_t count = problem_.species.size();
    std::vector<double> slope(2 * count);
    for (std::size_t i = 0; i < count * count; ++i) {
      const std::size_t a = i / count, b = i % count;
      const Species &one = problem_.species[a], &other = problem_.species[b];
      const double rate = frequency(one, other, at[count + a] / one.mass + at[count + b] / other.mass),
                   slip = at[b] - at[a];
      slope[a] += rate * slip;
      slope[count + a] +=
          2 * rate * one.mass / (one.mass + other.mass) *
          (at[count + b] - at[count + a] + other.mass * slip * slip / velocity_dimensions(problem_));
    }
    return slope;
  }

  const Problem& problem_;
};

const std::string uniform_pair = R"toml(
  space = { length = 1, points = 4 }
  time = { step = 0.5, end = 10 }
  field.model = "none"
  species.a = { drift = 0.5, modes = 21, collides.b = 0.2 }
  species.b = { charge = 1, mass = 4, temperature = 0.5, modes = 21 }
)toml";

const std::string colliding_wave = R"toml(
  space = { length = "2*pi/0.3", points = 4, order = "spectral" }
  time = { step = 0.05, end = 100, integrator = "rk4" }
  species.e = { modes = 61, perturbation.amplitude = 1e-5, collides.i = 0.05 }
  species.i = { modes = 61, charge = 1, mass = 25, temperature = 1 }
)toml";

void check_follows_five_moments(const Overrides& overrides) {
  const Problem problem = problem_from(uniform_pair, overrides);
  const History history = record(problem, problem.time.step);
  ExchangeEquations truth(problem);
  const std::size_t count = problem.species.size();
  double error = 0;
  for (std::size_t r = 1; r < history.rows.size(); ++r) {
    truth.advance(problem.time.step, r == 1 ? 10000 : 1000);
    for (std::size_t s = 0; s < count; ++s) {
      const SpeciesDiagnostics& own = history.rows[r].species[s];
      error = std::max({error, std::abs(own.mean_velocity[0] - truth.values[s]),
                        std::abs(own.temperature[0] - truth.values[count + s])});
    }
  }
  CAPTURE(overrides);
  CHECK(error < 1e-4);
  CHECK(budget(history, Invariant::momentum).drift < 1e-12);
  CHECK(budget(history, Invariant::energy).drift < 1e-12);
}

void check_fit(const History& history, double frequency, double growth_rate) {
  const std::optional<Fit> fit = fit_wave(history);
  REQUIRE(fit);
  CHECK(std::abs(fit->frequency) == Approx(frequency).epsilon(0.005));
  CHECK(fit->growth_rate == Approx(growth_rate).epsilon(0.005));
}

}  // namespace

TEST_CASE("Uniform mixtures follow the five-moment equations at any step, and keep momentum and energy") {
  const Overrides formulation = {GENERATE("formulation=sw", "formulation=sqrt")};
  const Overrides stiff = {"species.b.mass=1836", "species.a.collides.b=1000", "time={step=0.1, end=2}"};
  const Overrides third = {
      "species.c={charge=2, mass=7344, density=0.2, drift=-0.01, temperature=0.8, modes=21, collides={a=0.5, "
      "b=1}}"};
  const Overrides coulomb = {"units={density='1e20 m^-3', temperature='1 eV'}", "coulomb.logarithm=10",
                             "species.a.collides.b=0", "species.b.mass=1836", "time={step=2000, end=40000}"};
  const Overrides cases[] = {
      {},
      {"velocity.dimensions=2"},
      {"velocity.dimensions=3", "species.a.modes=13", "species.b.modes=13"},
      stiff,
      joined({stiff, third}),
      joined({stiff, third, {"velocity.dimensions=2", "species.a.collides.b=5"}}),
      coulomb,
      joined({coulomb, {"species.c={charge=2, mass=7344, density=0.2, temperature=0.8, modes=21}"}})};
  for (const Overrides& own : cases) check_follows_five_moments(joined({formulation, own}));
}

TEST_CASE("Mixtures follow those equations by total degree and in moving bases, and give the known values") {
  check_follows_five_moments({"velocity.dimensions=3", "species.a={truncation='total', modes=11}",
                              "species.b={truncation='total', modes=11}"});
  check_follows_five_moments({"species.a={drift=3, adapt=true}", "species.b.adapt=true", "time.step=0.2"});
  const Diagnostics last = record(problem_from(uniform_pair), 10).rows.back();
  CHECK(last.species[0].mean_velocity[0] == Approx(0.132834).margin(1e-6));
  CHECK(last.species[1].temperature[0] == Approx(0.7816322).margin(1e-6));
}

TEST_CASE("A wave in a mixture has the roots of the collisional dispersion relation") {
  const Overrides within = {"species.e.dougherty=0.05", "species.i.dougherty=0.05"};
  check_root(wave_near(problem_from(colliding_wave), 1.16), 1.1649657, -0.0377829, 1e-7);
  check_root(wave_near(problem_from(colliding_wave, within), 1.16), 1.1596005, -0.0383700, 1e-7);
  check_root(least_damped_wave(problem_from(colliding_wave, within)), 0.1237103, -0.0231197, 1e-7);
  check_fit(record(problem_from(colliding_wave), 0.1), 1.1649657, -0.0377829);
  check_fit(record(problem_from(colliding_wave, within), 0.1), 1.1596005, -0.0383700);
  const Overrides sound = {"species.i.perturbation.amplitude=1e-5", "wave.variable=density.i", "time.end=400"};
  check_fit(record(problem_from(colliding_wave, joined({within, sound})), 1), 0.1237103, -0.0231197);

  const Problem root = problem_from(colliding_wave, {"formulation=sqrt"});
  const Wave expected = wave_near(root, 1.16);
  check_fit(record(root, 0.1), expected.frequency, expected.growth_rate);
  CHECK_THROWS_WITH(least_damped_wave(problem_from(colliding_wave, {"species.i.temperature=2"})),
                    ContainsSubstring("needs a steady plasma"));
}

TEST_CASE("A vacuum gives no NaN, and a species that is heated out of its basis is named") {
  const History holed =
      record(problem_from(uniform_pair, {"space={length=20, points=64, order=4}", "time={step=0.01, end=0.2}",
                                         "species.a.density='exp(-(x-10)^2)'", "species.b.density='x < 10 ? 1 : 0'",
                                         "species.a.collides.b=10"}),
             0.2);
  CHECK(budget(holed, Invariant::energy).drift < 1e-12);
  CHECK_THROWS_WITH(
      record(problem_from(uniform_pair, {"species.a.temperature=10", "species.b.temperature=0.05"}), 1),
      ContainsSubstring("raise species.b.modes"));
}

TEST_CASE("check prints Coulomb's frequencies, and warns where the step sets a current") {
  const Advice advice = advise(parse_configuration(R"toml(
    units = { density = "1e19 m^-3", temperature = "2 keV" }
    space.length = 10
    time.end = 10
    coulomb.logarithm = 15
    species.electrons.temperature = 1
    species.protons = { charge = 1, mass = 1836.15, temperature = 1 }
  )toml",
                                                   "case.toml"));
  CHECK_THAT(advice.notes.at(1), ContainsSubstring("(4872.7 s^-1). Its mean free path is"));
  CHECK(advice_on(uniform_pair, {"species.a.collides.b=200"}).empty());
  CHECK_THAT(advice_on(colliding_wave, {"species.e.collides.i=200"}).at(0).text,
             ContainsSubstring("is long against the collisions of e"));
}

TEST_CASE("The search finds the bases that an exchange of heat needs", "[slow]") {
  const std::string text = R"toml(
    accuracy_of = ["species_energy"]
    space.length = 1
    time.end = 100
    field.model = "none"
    species.a = { temperature = 10, collides.b = 0.2 }
    species.b = { mass = 4, temperature = 0.5 }
  )toml";
  const Diagnostics last = Searched(text).history(100).rows.back();
  CHECK(last.species[1].temperature[0] == Approx(5.25).epsilon(0.01));
}

TEST_CASE("Stiff collisions give a sound wave its true damping, at a long step", "[slow]") {
  const Overrides grid = {"space={points=4, order='spectral'}", "time={step=0.05, integrator=rk4}",
                          "species.electrons.modes=21"};
  const Overrides bgk = {"species.electrons={dougherty=0, bgk=300}"};
  const std::string text = trap("strong_collisions");
  check_root(least_damped_wave(problem_from(text, grid)), 1.32288, -3.571e-4, 1e-5);
  for (const Overrides& own : {Overrides{}, Overrides{"species.electrons.modes=20", "time.integrator=midpoint"},
                               bgk, joined({bgk, {"formulation=sqrt"}})}) {
    CAPTURE(own);
    check_fit(record(problem_from(text, joined({grid, own})), 0.2), 1.32288, -3.571e-4);
  }
  check_fit(Searched(text).history(0.2), 1.32288, -3.571e-4);
  // Navier and Stokes's rate, with the viscosity 1 / (2 nu) and the conduction of 1 / (3 nu).
  const double rate = (4.0 / 3 / 200 + 2.0 / 3 * (5.0 / 12) / (1 + 5.0 / 12) / 300) / 8;
  check_fit(
      record(problem_from(text, joined({grid, {"velocity.dimensions=3", "species.electrons.modes=[21, 3, 3]"}})),
             0.2),
      std::sqrt(1 + 5.0 / 12), -rate);
}

TEST_CASE("Stiff collisions give a shear flow its viscosity, and show Fourier's heat flux") {
  const std::string text = R"toml(
    space = { length = ["4*pi", "4*pi"], points = 4, order = "spectral" }
    time = { step = 0.1, end = 20, integrator = "rk4" }
    field.model = "none"
    species.gas = { modes = 15, drift = ["1e-4*sin(x/2 + y/2)", "-1e-4*sin(x/2 + y/2)"] }
  )toml";
  for (const auto& [own, viscosity] : {std::pair{Overrides{"species.gas.dougherty=100"}, 0.005},
                                       {{"species.gas={dougherty=100, modes=12}"}, 0.005},
                                       {{"species.gas.bgk=100", "formulation=sqrt"}, 0.01}}) {
    const History history = record(problem_from(text, own), 10);
    const auto speed = [&](int row) { return history.rows[row].species[0].mean_velocity[1]; };
    CAPTURE(own);
    CHECK(std::log(speed(1) / speed(2)) / 10 == Approx(viscosity / 2).epsilon(0.005));
  }
  const History history = record(
      problem_from(
          text, {"space.length=['4*pi']", "velocity.dimensions=1",
                 "species.gas={drift=0, bgk=100, temperature='1 + 1e-4*cos(x/2)', density='1 - 1e-4*cos(x/2)'}"}),
      20);
  const SpeciesDiagnostics& gas = history.rows.back().species[0];
  // At x = pi the slope of the temperature is minus half its amplitude.
  CHECK(gas.heat_flux[1] == Approx(1.5 / 100 * (gas.temperature[0] - gas.temperature[2]) / 4).epsilon(0.01));
}

TEST_CASE("The colliding examples show what their headers say", "[slow]") {
  const auto shipped = [](const std::string& name, double every) {
    History history = record(example_problem(name), every);
    CAPTURE(name, history.notices);
    CHECK(history.notices.empty());
    return history;
  };
  const History heated = shipped("temperature_equilibration", 1);
  const auto gap = [&](int row) {
    return heated.rows[row].species[0].temperature[0] - heated.rows[row].species[1].temperature[0];
  };
  CHECK(gap(60) == Approx(gap(0) / 2).epsilon(0.01));
  CHECK(shipped("collisional_sheath", 100).rows.back().species[1].particles == Approx(31.8).epsilon(0.01));
  const std::vector<double> density = shipped("shock_tube", 1).rows.back().species[0].density;
  for (int j = 184; j < 216; ++j) CHECK(density[j] == Approx(0.649).epsilon(0.01));
  for (int j = 246; j < 286; ++j) CHECK(density[j] == Approx(0.171).epsilon(0.01));
}
