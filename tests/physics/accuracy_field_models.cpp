// The search for settings, `converge`, the advice and the fit under gravity and without a field, and with a
// species' `acceleration` and `magnetised`.
#include "physics/support.hpp"
#include "vlaskew/accuracy.hpp"
#include "vlaskew/advice.hpp"
#include "vlaskew/errors.hpp"

using namespace physics_tests;

namespace {

/// Checks the true error of a history over its peak, against the request and against the estimate.
template <class Measured, class Exact>
void check_error(const Searched& result, const Measured& measured, const Exact& exact) {
  double error = 0, peak = 0;
  for (const Diagnostics& row : record(result.problem(), result.choice.configuration.output.every).rows) {
    error = std::max(error, std::abs(measured(row) - exact(row.time)));
    peak = std::max(peak, std::abs(exact(row.time)));
  }
  const ErrorEstimate& estimate = result.choice.estimate;
  CAPTURE(to_toml(result.choice.configuration), estimate.error);
  CHECK(result.warnings.empty());
  CHECK(estimate.error <= estimate.accuracy);
  CHECK(error / peak < estimate.accuracy);
  CHECK(error / peak < std::max(2 * estimate.error, estimate.accuracy / 3));
}

double density_wave_squared(const Diagnostics& row) { return std::norm(fourier_mode(row.species[0].density, 1)); }

std::string notes_on(const std::string& text, const Overrides& overrides) {
  std::string all;
  for (const std::string& note : advise(parse_configuration(text, "case.toml", overrides)).notes)
    all += note + "\n";
  return all;
}

const std::string jeans = R"toml(
  space.length = "4*pi"
  time.end = 15
  field.model = "gravity"
  species.stars.perturbation.amplitude = 1e-8
)toml";

const std::string no_field = R"toml(
  space.length = "2*pi"
  time.end = 4
  output.every = 0.25
  field.model = "none"
  species.ions.charge = 1
)toml";

}  // namespace

TEST_CASE("under gravity a search finds the Jeans rates") {
  const auto [k, rate] = GENERATE(table<double, double>({{0.5, 0.6872019}, {1.1, -0.1630773}}));
  const Searched result = Searched(jeans, {fmt::format("space.length=2*pi/{}", k), "accuracy=2e-3"});
  CHECK(result.warnings.empty());
  CHECK(result.choice.estimate.error > 0);
  const std::optional<Fit> fit = fit_wave(record(result.problem(), result.problem().time.step));
  CHECK(fit.value_or(Fit{}).growth_rate == Approx(rate).epsilon(2e-3));
}

TEST_CASE("under gravity a search follows a collapse with a wider basis", "[slow]") {
  const Overrides collapse = {"species.stars.perturbation.amplitude=0.05", "time.end=10", "output.every=0.5"};
  Overrides fine = collapse;
  fine.insert(fine.end(), {"space={points=128, order=spectral}", "time={integrator=split4, step=0.025}",
                           "species.stars={modes=511, scale=0.5, collisions={rate=50, power=16}}"});
  const History reference = record(problem_from(jeans, fine), 0.5);
  check_error(
      Searched(jeans, collapse), [](const Diagnostics& row) { return row.field_energy; },
      [&](double time) { return reference.rows.at(std::lround(time / 0.5)).field_energy; });
}

TEST_CASE("under gravity converge estimates the error of the field energy") {
  const auto with_step = [](const std::string& step) {
    return problem_from(jeans,
                        {"space={points=8, order=spectral}", "time={integrator=midpoint, step=" + step + "}"});
  };
  const Convergence result = converge({with_step("0.25"), {}, {}, {}});
  const double error = std::abs(record(with_step("0.25"), 15).rows.back().field_energy /
                                    record(with_step("0.01"), 15).rows.back().field_energy -
                                1);
  REQUIRE(!result.refine.empty());
  CHECK(result.refine.front() == "time.step");
  CHECK(result.estimate.error == Approx(error).epsilon(0.5));
}

TEST_CASE("without a field a search compares the density of charged species") {
  check_error(Searched(no_field, {"species.ions.perturbation.amplitude=0.1"}), density_wave_squared,
              [](double time) { return 0.01 * std::exp(-time * time); });
}

TEST_CASE("without a field a search follows the flow of a uniform plasma") {
  const Overrides gyrating = {"velocity.dimensions=2", "field.external_magnetic=[0, 0, 1]",
                              "species.ions.drift=[1, 0]"};
  check_error(
      Searched(no_field, gyrating), [](const Diagnostics& row) { return row.species[0].mean_velocity[0]; },
      [](double time) { return std::cos(time); });
}

TEST_CASE("a plasma in which nothing changes gets a warning, and no error is claimed") {
  const Searched result = Searched(no_field);
  REQUIRE(result.warnings.size() == 1);
  CHECK(result.warnings[0].kind == Notice::Kind::accuracy_missed);
  CHECK_THAT(result.warnings[0].text, ContainsSubstring("could not be checked"));
  for (const ErrorEstimate& estimate :
       {result.choice.estimate, converge({result.problem(), {}, {}, {}}).estimate}) {
    CHECK_THAT(estimate.limit, ContainsSubstring("shows nothing"));
    CHECK(std::isnan(estimate.error));
  }
}

TEST_CASE("a search follows a forced oscillation of a species") {
  // For a weak acceleration A sin(x) sin(w t), the density of free particles is -A cos(x) times the integral of
  // s exp(-s^2 / 2) sin(w (t - s)) over s from 0 to t.
  const auto exact = [](double time) {
    constexpr int parts = 2000;
    double sum = 0;
    for (int i = 0; i < parts; ++i) {
      const double s = (i + 0.5) * time / parts;
      sum += s * std::exp(-s * s / 2) * std::sin(2 * (time - s)) * time / parts;
    }
    return std::pow(1e-4 * sum, 2);
  };
  check_error(Searched(no_field, {"species.ions.acceleration=['1e-4*sin(x)*sin(2*t)', 0, 0]", "time.end=10"}),
              density_wave_squared, exact);
}

TEST_CASE("a search widens the basis of a species that an acceleration pushes far") {
  // The ripple only moves with the species, which gains 12 thermal speeds.
  check_error(
      Searched(no_field, {"species.ions={acceleration=[6, 0, 0], perturbation.amplitude=0.1}", "time.end=2"}),
      density_wave_squared, [](double time) { return 0.01 * std::exp(-time * time); });
}

TEST_CASE("a search chooses the same for an acceleration as for the field that gives it", "[slow]") {
  const std::string text = "space.length = '2*pi'\ntime.end = 45\noutput.every = 0.1\nspecies.e.charge = -1";
  const std::string pulses = example_problem("plasma_echo").external_field.text;
  const Problem by_field = Searched(text, {"field.external='" + pulses + "'"}).problem();
  const Problem by_acceleration = Searched(text, {"species.e.acceleration=['-(" + pulses + ")', 0, 0]"}).problem();
  CHECK(by_acceleration.time.step == by_field.time.step);
  CHECK(by_acceleration.space.points == by_field.space.points);
  CHECK(by_acceleration.species[0].modes == by_field.species[0].modes);
}

TEST_CASE("a search spends no modes across the magnetic field on a species that is not magnetised") {
  const Searched result =
      Searched(no_field, {"velocity.dimensions=2", "field.external_magnetic=[0, 0, 5]",
                          "species.ions={magnetised=false, drift=[3, 0], perturbation.amplitude=0.1}"});
  CHECK(result.problem().species[0].transverse.at(0).modes == 3);
  CHECK(result.problem().species[0].shift == 3);
  check_error(result, density_wave_squared, [](double time) { return 0.01 * std::exp(-time * time); });
}

TEST_CASE("a search's warning names the given setting by its key") {
  const Searched result = Searched(jeans, {"accuracy=1e-2", "time={integrator=midpoint, step=0.5}"});
  REQUIRE(result.warnings.size() == 1);
  CHECK(result.warnings[0].kind == Notice::Kind::accuracy_missed);
  CHECK(result.warnings[0].key == "time.step");
}

TEST_CASE("the advice counts only the forces that act") {
  const auto notes = [](const std::string& text, Overrides overrides) {
    overrides.insert(overrides.end(), {"space.points=16", "time.step=0.01"});
    return notes_on(text, overrides);
  };
  CHECK_THAT(notes(no_field, {}), ContainsSubstring("to round-off: particles, momentum, energy, the L2 norm.") &&
                                      !ContainsSubstring("background") && !ContainsSubstring("split4"));
  CHECK_THAT(notes(no_field, {"species.ions.acceleration=[1, 0, 0]"}),
             ContainsSubstring("Free to drift: momentum.") && ContainsSubstring("The acceleration of ions adds"));
  CHECK_THAT(notes(jeans, {"species.stars.charge=0"}), ContainsSubstring("Free to drift: momentum.") &&
                                                           ContainsSubstring("mean mass density of 1 ") &&
                                                           !ContainsSubstring("charge"));
  Overrides magnetic = {"velocity.dimensions=2", "species.ions.modes=[31, 5]", "field.external_magnetic=[0, 0, 1]"};
  CHECK_THAT(notes(no_field, magnetic),
             ContainsSubstring("trade momentum") && ContainsSubstring("holds them back"));
  magnetic.emplace_back("species.ions.magnetised=false");
  CHECK_THAT(notes(no_field, magnetic), ContainsSubstring("to round-off: particles, momentum, energy") &&
                                            !ContainsSubstring("trade momentum") &&
                                            !ContainsSubstring("holds them back"));
}
