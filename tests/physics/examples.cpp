// Each shipped example shows what its header says. The paper's own cases are in histories.cpp.
#include "physics/support.hpp"

using namespace physics_tests;

TEST_CASE("long_nonlinear_landau decays and grows again like the continuum", "[slow]") {
  const History history = record(example_problem("long_nonlinear_landau"), 0.1);
  CHECK(continuum_error(history, "nonlinear_landau") <= 6e-3);
  CHECK(field_peak(history, 35, 45).field_energy > 10 * field_peak(history, 13, 17).field_energy);
}

TEST_CASE("the fast examples follow the continuum, and keep the norm without their collisions") {
  const std::string name = GENERATE("nonlinear_landau", "two_stream");
  CHECK(continuum_error(record(example_problem("fast_" + name), 0.5), name) < 3e-4);
  const History bare = record(example_problem("fast_" + name, {"species.*.collisions=false"}), 0.5);
  CHECK(bare.rows.back().species[0].l2_norm == Approx(bare.rows[0].species[0].l2_norm).epsilon(1e-12));
}

TEST_CASE("plasma_echo rings at the theoretical time", "[slow]") {
  const History history = record(example_problem("plasma_echo"), 0.1);
  const Diagnostics& echo = field_peak(history, 24, 45);
  CHECK(echo.time == Approx(32).epsilon(0.05));
  CHECK(echo.field_energy > 100 * field_peak(history, 24, 26).field_energy);
}

TEST_CASE("keen_wave outlasts its drive, far below the plasma frequency", "[slow]") {
  const History history = record(example_problem("keen_wave"), 0.5);
  check_exact_conservation(history);
  CHECK(history.notices.empty());
  CHECK(continuum_error(history, "keen") < 3e-2);
  CHECK(std::abs(fourier_mode(history.rows[500].electric_field, 1)) == Approx(0.0197).epsilon(0.01));
  CHECK(field_peak(history, 280, 300).field_energy > 0.01 * field_peak(history, 0, 200).field_energy);
  double phase = 0;
  for (std::size_t i = history.rows.size() - 100; i < history.rows.size(); ++i) {
    phase += std::arg(fourier_mode(history.rows[i - 1].electric_field, 1) /
                      fourier_mode(history.rows[i].electric_field, 1));
  }
  CHECK(phase / 50 == Approx(0.37).epsilon(0.15));
}

TEST_CASE("accelerated_beam keeps its velocity and temperature, but only with adapt") {
  const auto error = [](const Overrides& overrides) {
    double worst = 0;
    for (const Diagnostics& row : record(example_problem("accelerated_beam", overrides), 0.1).rows) {
      const SpeciesDiagnostics& beam = row.species[0];
      worst = std::max({worst, std::abs(beam.mean_velocity[0] - row.time), std::abs(beam.temperature[0] - 1)});
    }
    return worst;
  };
  CHECK(error({}) < 1e-6);
  for (const std::string formulation : {"formulation=sw", "formulation=sqrt"}) {
    CHECK(error({formulation, "species.*.modes=16"}) < 1e-6);
    CHECK(error({formulation, "species.*.modes=16", "species.*.adapt=false"}) > 1);
  }
}

TEST_CASE("jeans grows at the rate of theory, and conserves energy") {
  const History history = record(example_problem("jeans"), 0.1);
  const std::optional<Fit> fit = fit_wave(history);
  REQUIRE(fit);
  CHECK(fit->growth_rate == Approx(0.6872019).epsilon(0.002));
  CHECK(history.rows.back().field_energy < 0);
  CHECK(history.rows.back().total_energy == Approx(history.rows[0].total_energy).epsilon(1e-12));
  CHECK(history.notices.empty());
}

TEST_CASE("production follows the continuum and conserves", "[slow]") {
  const History history = record(example_problem("production"), 0.5);
  CHECK(continuum_error(history, "two_stream") < 3e-4);
  CHECK(history.notices.empty());
  check_exact_conservation(history);
}

TEST_CASE("landau_scan fits the rates of theory", "[slow]") {
  for (const std::string wavenumber : {"0.3", "0.35", "0.4", "0.45", "0.5", "0.55", "0.6"}) {
    INFO(wavenumber);
    const History history = record(example_problem("landau_scan", {"space.length=2*pi/" + wavenumber}), 0.1);
    const Wave wave = least_damped_wave(history.problem);
    const std::optional<Fit> fit = fit_wave(history);
    REQUIRE(fit);
    CHECK(std::abs(fit->growth_rate / wave.growth_rate - 1) < 0.02);
    CHECK(std::abs(fit->frequency / wave.frequency - 1) < 0.002);
  }
}

TEST_CASE("two_stream_scan finds the edge of the instability", "[slow]") {
  for (const double drift : {0.6, 0.8, 1.0, 1.2, 1.4, 1.6, 1.8, 2.0}) {
    INFO(drift);
    const History history =
        record(example_problem("two_stream_scan", {"species.right_beam.drift=" + std::to_string(drift)}), 0.2);
    const std::optional<Fit> fit = fit_wave(history);
    REQUIRE(fit);
    CHECK((fit->growth_rate > 0) == (drift < 1.5));
    if (drift < 1.5) CHECK(std::abs(fit->growth_rate / least_damped_wave(history.problem).growth_rate - 1) < 0.02);
  }
}
