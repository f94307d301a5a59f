// Waves that gyration or an echo brings back. Two runs that both erase them agree, so the search, `converge` and
// the warnings must each know of them from the inputs.
#include <random>

#include "physics/support.hpp"
#include "support/constants.hpp"
#include "vlaskew/accuracy.hpp"
#include "vlaskew/advice.hpp"
#include "vlaskew/examples.hpp"

using namespace physics_tests;

namespace {

const std::string ripple_across_field = R"toml(
  space.length = "4*pi"
  velocity.dimensions = 2
  time.end = 70
  output.every = 0.5
  species.electrons.perturbation.amplitude = 1e-3
  field.external_magnetic = [0, 0, 0.1]
)toml";

/// They hold the wave for the first few plasma periods, and then absorb it.
const Overrides absorbing_settings = {"space={points=4, order=spectral}", "time={step=0.1, integrator=rk4}",
                                      "species.electrons={modes=[47, 9], hypercollisions={rate=10, power=12}}"};

/// The exact linear field energy of a density ripple along x across a uniform B_z, from its Volterra equation. Its
/// largest difference from the history, over its peak.
double error_by_volterra(const History& history, double magnetic_field) {
  constexpr double step = 0.01;
  const Problem& problem = history.problem;
  const double k = 2 * pi / problem.space.length;
  const auto count = static_cast<std::size_t>(problem.time.end / step) + 2;
  std::vector<double> charge(count), kernel(count);
  for (const Species& species : problem.species) {
    const double frequency = species.charge * magnetic_field / species.mass;
    for (std::size_t i = 0; i < count; ++i) {
      const double angle = frequency * step * static_cast<double>(i);
      const double free = std::exp(-2 * std::pow(k * species.thermal_speed * std::sin(angle / 2) / frequency, 2));
      charge[i] += species.charge * species.density * species.perturbation.amplitude * free;
      kernel[i] +=
          std::pow(species.charge, 2) * species.density / species.mass * std::sin(angle) / frequency * free;
    }
  }
  for (std::size_t i = 1; i < count; ++i) {
    for (std::size_t j = 0; j < i; ++j) charge[i] -= (j == 0 ? step / 2 : step) * kernel[i - j] * charge[j];
  }
  double error = 0, peak = 0;
  for (const Diagnostics& row : history.rows) {
    const double exact = std::pow(charge.at(std::lround(row.time / step)) / k, 2) * pi / (2 * k);
    error = std::max(error, std::abs(row.field_energy - exact));
    peak = std::max(peak, exact);
  }
  return error / peak;
}

void check_search_by_volterra(const Overrides& overrides, double magnetic_field) {
  const Choice choice = choose_settings(parse_configuration(ripple_across_field, "case.toml", overrides),
                                        {false, {Shape::automatic, 1}, {}});
  const ErrorEstimate& estimate = choice.estimate;
  const double error = error_by_volterra(record(choice.configuration.problem, 0.5), magnetic_field);
  CAPTURE(overrides, error, estimate.error);
  CHECK(estimate.limit.empty());
  CHECK(error < estimate.accuracy);
  CHECK(error < std::max(2 * estimate.error, estimate.accuracy / 3));
}

Notices advice_on(const std::string& text, const Overrides& overrides) {
  return advise(parse_configuration(text, "case.toml", overrides)).notices;
}

}  // namespace

TEST_CASE("a search keeps the ripple that returns after a gyro-period", "[slow]") {
  check_search_by_volterra({}, 0.1);
}

TEST_CASE("searches for seeded ripples across a field meet the request", "[slow]") {
  std::mt19937 random(31);
  const auto between = [&](double low, double high) {
    return low + (high - low) * static_cast<double>(random() % 1000) / 1000;
  };
  int number = 0;
  for (const double k_rho : {0.3, 0.8, 1.7, 3.0}) {
    const double k = between(0.4, 0.9), field = k / k_rho;
    Overrides overrides = {fmt::format("space.length=2*pi/{}", k),
                           fmt::format("velocity.dimensions={}", 2 + number % 2),
                           fmt::format("field.external_magnetic=[0, 0, {}]", field),
                           fmt::format("time.end={}", std::ceil(10 + between(1.1, 1.5) * 2 * pi / field))};
    if (number++ % 3 != 0)
      overrides.push_back(fmt::format("species.ions={{charge=1, mass=1.2, temperature={}}}", between(0.5, 1)));
    check_search_by_volterra(overrides, field);
  }
}

TEST_CASE("settings that erase a gyrating ripple draw a warning, and converge measures their error", "[slow]") {
  const Problem problem = problem_from(ripple_across_field, absorbing_settings);
  const History history = record(problem, 0.5);
  CHECK_THAT(history.notices.at(0), Catch::Matchers::Contains("gyration brings the wave back at t = 62.83"));
  const double error = error_by_volterra(history, 0.1), estimate = converge({problem, {}, {}, {}}).estimate.error;
  CHECK(error > 0.2);
  CHECK(estimate > error / 2);
  CHECK(estimate < 5 * error);

  Overrides cured = absorbing_settings;
  const Notice warning = advice_on(ripple_across_field, cured).at(0);
  cured.insert(cured.end(), {warning.key + "=" + warning.suggested, "time.step=0.05"});
  const History again = record(problem_from(ripple_across_field, cured), 0.5);
  CHECK(again.notices.empty());
  CHECK(error_by_volterra(again, 0.1) < 0.05);
}

TEST_CASE("a gyrating ripple draws no warning where it cannot return") {
  const auto count_with = [](Overrides overrides) {
    overrides.insert(overrides.begin(), absorbing_settings.begin(), absorbing_settings.end());
    return advice_on(ripple_across_field, overrides).size();
  };
  CHECK(count_with({}) == 1);
  CHECK(count_with({"time.end=40"}) == 0);
  CHECK(count_with({"species.electrons={bgk=0.1, modes=[47, 15]}"}) == 0);
  // Streaming along the field mixes it away for good, unless the angle is very small.
  const auto oblique = [&](const std::string& along) {
    return count_with({"velocity.dimensions=3", "species.electrons.modes=[47, 9, 9]",
                       "field.external_magnetic=[" + along + ", 0, 0.1]"});
  };
  CHECK(oblique("0.05") == 0);
  CHECK(oblique("0.001") == 1);
}

TEST_CASE("settings that erase an echo draw a warning") {
  const std::string echo(example("plasma_echo").text);
  CHECK(advice_on(echo, {}).empty());
  const Notices warnings = advice_on(echo, {"species.electrons.modes=31"});
  REQUIRE(!warnings.empty());
  CHECK(warnings.back().key == "species.electrons.modes");
  CHECK_THAT(warnings.back().text, Catch::Matchers::Contains("echo"));
}

TEST_CASE("the false growth of an oblique wave is named, and the advice stops it", "[slow]") {
  const std::string text = R"toml(
    space = { length = "2*pi/0.5", points = 8, order = 8 }
    velocity.dimensions = 3
    time = { step = 0.2, end = 400, integrator = "rk4" }
    species.electrons = { modes = 9, perturbation.amplitude = 1e-8 }
    field.external_magnetic = ["0.5/sqrt(2)", "0.5/sqrt(2)", 0]
  )toml";
  const Notice warning = advice_on(text, {}).at(0);
  CHECK_THAT(warning.text, Catch::Matchers::Contains("oblique"));
  const History damped = record(problem_from(text, {warning.key + "=" + warning.suggested}), 2);
  CHECK(field_peak(damped, 200, 400).field_energy < 1e-3 * damped.rows.front().field_energy);
}
