// Runs with more axes, a magnetic field or Maxwell's equations, against independent solutions and linear theory.
#include "physics/support.hpp"

using namespace physics_tests;

namespace {

Columns components_of(const History& history) {
  Columns columns;
  for (const Diagnostics& row : history.rows) {
    columns["time"].push_back(row.time);
    columns["kinetic_energy"].push_back(row.kinetic_energy);
    for (int i = 0; i < 3; ++i) {
      const std::string axis(1, "xyz"[i]);
      columns["electric_energy_" + axis].push_back(row.electric_energy[i]);
      columns["magnetic_energy_" + axis].push_back(row.magnetic_energy[i]);
      columns["momentum_" + axis].push_back(row.momenta[i]);
    }
  }
  return columns;
}

Fit fitted(const Problem& problem, double every) {
  const std::optional<Fit> found = fit_wave(record(problem, every));
  REQUIRE(found);
  return *found;
}

}  // namespace

TEST_CASE("Histories in more dimensions match their references", "[slow]") {
  const std::string name =
      GENERATE("poisson_1d3v_sw", "poisson_2d2v_sw", "poisson_3d3v_sqrt", "maxwell_1d2v_sw", "maxwell_3d3v_sw");
  const Columns reference = read_columns("discrete_nd/" + name);
  const Problem problem =
      read_configuration(VLASKEW_SOURCE_DIR "/tests/data/discrete_nd/" + name + ".toml").problem;
  for (const auto& entry : components_of(record(problem, 0.05))) {
    INFO(name << ": " << entry.first);
    const std::vector<double>& values = entry.second;
    // The references leave out what is zero.
    const bool given = reference.count(entry.first) != 0;
    const std::vector<double> expected = given ? reference.at(entry.first) : std::vector<double>(values.size());
    REQUIRE(values.size() == expected.size());
    double error = 0, peak = given ? 0 : 1;
    for (std::size_t i = 0; i < expected.size(); ++i) {
      error = std::max(error, std::abs(values[i] - expected[i]));
      peak = std::max(peak, std::abs(expected[i]));
    }
    CHECK(error / peak <= 1e-10);
  }
}

TEST_CASE("bernstein rings at the frequencies of theory") {
  const History history = record(example_problem("bernstein"), 0.2);
  CHECK(std::abs(spectral_peak(history, 0.5, 1) - 0.6887803) < 0.68e-3);
  CHECK(std::abs(spectral_peak(history, 1, 1.5) - 1.2104696) < 1e-3);
  CHECK(std::abs(spectral_peak(history, 1.5, 2) - 1.5830373) < 1e-3);
}

TEST_CASE("dory_guest_harris grows at the rate of theory", "[slow]") {
  CHECK(fitted(example_problem("dory_guest_harris"), 1).growth_rate == Approx(0.491198 * 0.05).epsilon(0.01));
}

TEST_CASE("landau_2d follows the continuum", "[slow]") {
  CHECK(continuum_error(record(example_problem("landau_2d"), 0.5), "landau_2d2v") < 5e-4);
}

TEST_CASE("The spectral derivative follows bump-on-tail on 32 points") {
  const Problem problem =
      example_problem("bump_on_tail", {"space={order=spectral, points=32}", "time={integrator=split4, step=0.1}"});
  CHECK(continuum_error(record(problem, 0.1), "bump_on_tail") < 1e-4);
}

TEST_CASE("Weibel's instability grows at the rate of theory", "[slow]") {
  CHECK(fitted(example_problem("weibel", linear_weibel()), 0.5).growth_rate == Approx(0.1508687).epsilon(0.005));
  CHECK(fitted(gempic_weibel(), 0.5).growth_rate == Approx(0.0278371).epsilon(0.005));
}

TEST_CASE("weibel saturates as the continuum does", "[slow]") {
  CHECK(continuum_error(record(example_problem("weibel"), 0.5), "weibel_1d2v") < 3e-3);
}

TEST_CASE("whistler has the frequency and rate of theory", "[slow]") {
  const Fit found = fitted(example_problem("whistler"), 0.5);
  CHECK(found.frequency == Approx(0.2865960).epsilon(0.01));
  CHECK(found.growth_rate == Approx(0.0341370).epsilon(0.01));
}

TEST_CASE("An oblique wave in an anisotropic plasma mixes its polarisations as theory says", "[slow]") {
  const Problem problem = problem_from(R"toml(
    space = { length = ["2*pi/0.08", "2*pi/0.03"], points = 4, order = "spectral" }
    time = { step = 0.1, end = 90, integrator = "rk4" }
    species.electrons = { thermal_speed = [1, 3], modes = [25, 25] }
    field = { model = "maxwell", light_speed = 10, initial_magnetic = [0, 0, "1e-8*cos(0.08*x + 0.03*y)"] }
  )toml");
  CHECK(fitted(problem, 0.5).growth_rate == Approx(least_damped_wave(problem).growth_rate).epsilon(0.002));
}

TEST_CASE("A light wave has the stencil's frequency, to the integrator's order") {
  const auto [integrator, order] = GENERATE(std::pair("midpoint", 2), std::pair("gauss4", 4), std::pair("rk4", 4));
  const Problem cold = problem_from(fmt::format(R"toml(
    space = {{ length = "2*pi", points = 8, order = 2 }}
    velocity = {{ dimensions = 2 }}
    time = {{ step = 0.1, end = 6, integrator = "{}" }}
    species.electrons = {{ thermal_speed = 1e-6, modes = [3, 3] }}
    field = {{ model = "maxwell", light_speed = 2, initial_electric = [0, "1e-12*cos(x)", 0] }}
  )toml",
                                                integrator));
  const double spacing = std::acos(-1.0) / 4, exact = std::hypot(1, 2 * std::sin(spacing) / spacing);
  const auto error = [&](double step) {
    Problem problem = cold;
    problem.time.step = step;
    return std::abs(fitted(problem, 0.2).frequency - exact);
  };
  INFO(integrator);
  CHECK(std::log2(error(0.1) / error(0.05)) == Approx(order).epsilon(0.02));
}

TEST_CASE("The long examples start in balance, and keep their invariants", "[slow]") {
  const std::string name = GENERATE("orszag_tang", "pair_reconnection", "reconnection");
  INFO(name);
  Overrides brief = {"time.end=4", "time.step=0.25", "output={}"};
  if (name == "reconnection") brief.emplace_back("space.points=[4, 128]");
  const History history = record(example_problem(name, brief), 2);
  CHECK(budget(history, Invariant::particles).drift < 1e-12);
  CHECK(budget(history, Invariant::energy).drift < 1e-6);
  for (const Diagnostics& row : history.rows) {
    CHECK(row.gauss_error < 1e-12);
    CHECK(row.magnetic_divergence < 1e-12);
    // A current that did not match curl B would ring E_z at once, with much of the energy of the field in the
    // plane.
    CHECK(row.electric_energy[2] < 1e-3 * (row.magnetic_energy[0] + row.magnetic_energy[1]));
  }
}
