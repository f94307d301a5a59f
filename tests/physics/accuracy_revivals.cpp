// Waves that gyration, bounce motion or an echo brings back. Two runs that both erase them agree, so the search,
// `converge` and the warnings must each know of them from the inputs.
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

}  // namespace

TEST_CASE("a search keeps the ripple that returns after a gyro-period", "[slow]") {
  const Searched searched(trap("revival_lost"), {"output.every=0.5"});
  CHECK(error_by_volterra(searched.history(0.5), 0.05) < std::max(2 * searched.choice.estimate.error, 1e-2 / 3));
  CHECK(searched.choice.estimate.error <= 1e-2);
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

TEST_CASE("trapped particles halt Landau damping in a search, and settings that erase them draw a warning",
          "[slow]") {
  const std::string text = R"toml(
    space.length = "2*pi/0.27"
    time.end = 450
    output.every = 1
    species.e.perturbation.amplitude = 6e-4
  )toml";
  const auto by_hand = [&](const std::string& basis) {
    return record(problem_from(text, {"space={points=8, order=spectral}", "time={step=0.05, integrator=rk4}",
                                      "species.e=" + basis}),
                  1);
  };
  const History fine = by_hand("{modes=1501, scale=0.14, collisions={rate=10, power=16}}");
  const auto error_of = [&](const History& history) {
    double error = 0;
    for (std::size_t i = 0; i < fine.rows.size(); ++i)
      error = std::max(error, std::abs(history.rows.at(i).field_energy - fine.rows[i].field_energy));
    return error / fine.rows[0].field_energy;
  };
  const History erased = by_hand("{modes=63, collisions=true}");
  CHECK(error_of(erased) > 0.05);
  CHECK_THAT(erased.notices.at(0), Catch::Matchers::Contains("bounce"));
  const Searched searched(text, {"accuracy=3e-2"});
  CHECK(error_of(searched.history(1)) < std::max(2 * searched.choice.estimate.error, 1e-2));
  CHECK(searched.choice.estimate.error <= 3e-2);
}

TEST_CASE("a ripple returns after half a bounce in a harmonic well") {
  const std::string text = R"toml(
    space.length = 40
    time.end = 36
    output.every = 0.5
    field.model = "none"
    [species.gas]
    charge = 0
    acceleration = ["-(pi/31.5)^2 * (x-20) * (1-((x-20)/20)^40)", 0, 0]
    thermal_speed = "3*pi/31.5"
    density = "exp(-(x-20)^2/18)"
    perturbation = { amplitude = 0.3, mode = 20 }
  )toml";
  const History history = Searched(text, {"accuracy_of=density"}).history(0.5);
  const auto ripple = [&](std::size_t row) {
    return std::abs(fourier_mode(history.rows.at(row).species[0].density, 20));
  };
  CHECK(ripple(30) < 1e-3 * ripple(0));
  CHECK(ripple(63) == Approx(ripple(0)).epsilon(1e-2));
  const Notices warnings =
      advice_on(text, {"space={points=128, order=spectral}", "time={step=0.5, integrator=split4}",
                       "species.gas={modes=31, collisions=true}"});
  CHECK_THAT(warnings.at(0).text, Catch::Matchers::Contains("bounce in a well"));
}
