#include <random>

#include "physics/support.hpp"

using namespace physics_tests;

namespace {

template <class Signal>
std::optional<Fit> fit(double end, double step, const Signal& signal) {
  std::vector<double> time;
  std::vector<Complex> field;
  for (int i = 0; i * step < end; ++i) time.push_back(i * step);
  time.push_back(end + step / 3);
  field.reserve(time.size());
  for (const double t : time) field.push_back(signal(t));
  return fit_linear_phase(time, field);
}

}  // namespace

TEST_CASE("A fit finds standing, travelling and purely growing waves among others") {
  const auto check = [](const std::optional<Fit>& found, double growth_rate, double frequency) {
    REQUIRE(found);
    CHECK(found->growth_rate == Approx(growth_rate).epsilon(2e-3));
    CHECK(found->frequency == Approx(frequency).epsilon(2e-3));
  };
  const auto recurring = [](double t) {
    return std::exp(-0.3 * t) * std::cos(1.5 * t) + std::exp(-t * t) + std::exp(-(t - 35) * (t - 35) / 4);
  };
  const auto travelling = [](double t) {
    return std::exp(Complex(0.2, 1.1) * t) + std::exp(Complex(-0.01, -1.2) * t);
  };
  const auto saturating = [](double t) { return std::tanh(1e-4 * std::exp(0.2 * t)) + 3e-4 * std::cos(2 * t); };
  for (const double step : {0.01, 0.5}) {
    check(fit(40, step, recurring), -0.3, 1.5);
    check(fit(30, step, travelling), 0.2, -1.1);
    check(fit(80, step, saturating), 0.2, 0);
  }
}

TEST_CASE("A fit gives nothing without a linear phase") {
  std::mt19937 random(1);
  std::normal_distribution<double> normal;
  CHECK_FALSE(fit(40, 0.1, [&](double) { return normal(random); }));
  CHECK_FALSE(fit(40, 0.1, [](double) { return 0.0; }));
  CHECK_FALSE(fit(40, 0.1, [](double t) { return std::exp(-t * t / 2); }));
  CHECK_FALSE(fit(0.3, 0.1, [](double t) { return std::exp(t); }));
  CHECK_FALSE(fit_linear_phase({}, {}));
}

TEST_CASE("A backward run is fitted as its mirror image") {
  std::vector<double> time;
  std::vector<Complex> field;
  for (int i = 0; i < 200; ++i) {
    time.push_back(-0.1 * i);
    field.push_back(std::exp(Complex(0.2, -1.1) * time.back()));
  }
  const std::optional<Fit> found = fit_run(time, field);
  REQUIRE(found);
  CHECK(found->growth_rate == Approx(-0.2));
  CHECK(found->frequency == Approx(1.1));
}

TEST_CASE("a wave is fitted beside a larger part that stays at rest") {
  std::vector<double> time;
  std::vector<std::complex<double>> amplitude;
  for (int i = 0; i < 300; ++i) {
    time.push_back(0.1 * i);
    amplitude.emplace_back(2 + std::cos(1.3 * time.back()));
  }
  CHECK(fit_linear_phase(time, amplitude).value().frequency == Approx(1.3));
}

TEST_CASE("A component that rises from zero is fitted where its wave grows") {
  std::vector<double> time;
  std::vector<Complex> field;
  for (int i = 0; i <= 1250; ++i) {
    const double t = time.emplace_back(0.57 * i);
    field.emplace_back(std::exp(0.0107 * t) * std::sin(0.0061 * t) + 0.3 * t * std::exp(-std::pow(t / 60, 2)) / 60);
  }
  const Fit fit = fit_linear_phase(time, field).value();
  CHECK(fit.growth_rate == Approx(0.0107).epsilon(0.01));
  CHECK(std::abs(fit.frequency) == Approx(0.0061).epsilon(0.01));
}
