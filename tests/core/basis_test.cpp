// Projection onto the Hermite functions, and the way back.
#include "basis/hermite.hpp"
#include "core/problems.hpp"

using namespace vlaskew;
using namespace vlaskew::test;

namespace {

long double factorial(int n) { return std::tgamma(n + 1.0L); }
long double choose(int n, int k) { return factorial(n) / (factorial(k) * factorial(n - k)); }

/// The integral of psi_n psi_k psi_m, by the closed form in appendix B of the paper.
long double triple_product(int n, int k, int m) {
  const auto gamma = [](int i) {
    return 1 / std::sqrt(std::sqrt(std::acos(-1.0L)) * std::pow(2.0L, i) * factorial(i));
  };
  const long double lambda = std::sqrt(2.0L / 3);
  const auto scaling = [&](int i, int p) {
    return std::pow(lambda, i - 2 * p) * std::pow(lambda * lambda - 1, p) * choose(i, 2 * p) * factorial(2 * p) /
           factorial(p);
  };
  long double sum = 0;
  for (int r = 0; r <= std::min(k, n); ++r) {
    const int degree = k + n - 2 * r;
    for (int l = 0; 2 * l <= m; ++l) {
      const int twice_q = degree - (m - 2 * l);
      if (twice_q < 0 || twice_q % 2 != 0) continue;
      sum += std::pow(2.0L, r) * factorial(r) * choose(k, r) * choose(n, r) * scaling(degree, twice_q / 2) *
             scaling(m, l) / std::pow(gamma(m - 2 * l), 2);
    }
  }
  return lambda * gamma(n) * gamma(k) * gamma(m) * sum;
}

Snapshot random_root(int modes, int points) {
  Random random(modes);
  return {0, Formulation::sqrt, 1, points, {{"s", modes, 0.7, 1.3, random.values(std::size_t(modes) * points)}}};
}

std::vector<double> evenly(double from, double to, int count) {
  std::vector<double> values(count);
  for (int i = 0; i < count; ++i) values[i] = from + (to - from) * i / (count - 1);
  return values;
}

Problem with_distribution(Formulation formulation, const Function& f, int modes) {
  Problem problem = small_plasma(formulation, Integrator::midpoint);
  problem.species.resize(1);
  problem.species[0] = Species{};
  problem.species[0].name = "given";
  problem.species[0].distribution = f;
  problem.species[0].modes = modes;
  return problem;
}

}  // namespace

TEST_CASE("at equal scale the conversion equals the closed form") {
  for (const int modes : {1, 2, 5, 10}) {
    const Snapshot root = random_root(modes, 1);
    const auto& r = root.species[0].coefficients;
    std::vector<double> expected(modes);
    for (int m = 0; m < modes; ++m) {
      for (int n = 0; n < modes; ++n) {
        for (int k = 0; k < modes; ++k) expected[m] += r[n] * r[k] * static_cast<double>(triple_product(n, k, m));
      }
    }
    CHECK(distance(convert_to_sw(root, modes, 1.3).species[0].coefficients, expected) < 1e-13);
  }
}

TEST_CASE("by default the conversion reproduces any f") {
  const Snapshot root = random_root(200, 5);
  const Snapshot sw = convert_to_sw(root);
  CHECK(sw.species[0].modes == 399);
  const auto velocities = evenly(-35, 35, 1001);
  CHECK(distance(distribution(sw, velocities), distribution(root, velocities)) < 1e-11);
}

TEST_CASE("f is reconstructed with 4096 modes far beyond where psi_0 underflows") {
  // The coefficients of psi_0(xi - a) are those of a coherent state.
  constexpr int modes = 4096;
  constexpr long double a = 80;
  Snapshot state{0, Formulation::sw, 1, 1, {{"s", modes, 0, 1, {}}}};
  for (int n = 0; n < modes; ++n) {
    state.species[0].coefficients.push_back(
        static_cast<double>(std::exp(-a * a / 4 + n * std::log(a / std::sqrt(2.0L)) - std::lgamma(n + 1.0L) / 2)));
  }
  auto velocities = evenly(-100, 100, 401);
  velocities.push_back(1e200);
  std::vector<double> expected;
  expected.reserve(velocities.size());
  for (const double v : velocities) expected.push_back(std::pow(pi, -0.25) * std::exp(-(v - 80) * (v - 80) / 2));
  CHECK(distance(distribution(state, velocities), expected) < 1e-11);
}

TEST_CASE("the quadrature is exact and its largest node is bounded closely") {
  for (const int count : {3, 8, 101, 1500}) {
    const auto rule = gauss_hermite<double>(count);
    std::vector<double> psi(count);
    double norm = 0;
    for (int i = 0; i < count; ++i) {
      hermite_functions(rule.nodes[i], count, 1.0, psi.data());
      norm += rule.weights[i] * psi.back() * psi.back();
    }
    CHECK(norm == Approx(1).epsilon(1e-12));
    CHECK(largest_node(count) / rule.nodes.back() == Approx(1.075).margin(0.075));
  }
}

TEST_CASE("any distribution is projected with a basis from its moments") {
  const Formulation formulation = GENERATE(Formulation::sw, Formulation::sqrt);
  const double speed = GENERATE(1e-3, 1.0, 40.0);
  const auto f = [speed](double x, double v) {
    const double w = v / speed - 2;
    return (2 + std::cos(x / 2)) * (1 + w * w) * (1 + w * w) * std::exp(-w * w / 2);
  };
  const Problem problem = with_distribution(formulation, function(f), 120);
  const InitialState state = initial_state(problem);
  const Expansion& series = state.snapshot.species[0];
  CHECK(series.shift == Approx(2 * speed).epsilon(1e-12));
  CHECK(series.scale ==
        Approx(speed * std::sqrt(22. / 6 * (formulation == Formulation::sqrt ? 2 : 1))).epsilon(1e-12));
  CHECK(state.projection_error[0] < 1e-10);
  CHECK(state.warnings.empty());
  const auto values = distribution(state.snapshot, {3 * speed});
  for (int j = 0; j < 20; ++j) CHECK(values[j] == Approx(f(4 * pi * j / 20, 3 * speed)).epsilon(1e-10));
}

TEST_CASE("a distribution that cannot be used or resolved says why") {
  const Function hole = function([](double x, double v) { return std::exp(-v * v) * (0.5 + std::cos(x / 2)); });
  CHECK_THROWS_WITH(initial_state(with_distribution(Formulation::sqrt, hole, 20)),
                    ContainsSubstring("negative (-0.5) at x = 6.28319"));
  CHECK_THAT(initial_state(with_distribution(Formulation::sw, hole, 20)).warnings.at(0),
             ContainsSubstring("negative"));
  const Function flat = function([](double /*x*/, double /*v*/) { return 1.0; });
  CHECK_THROWS_WITH(initial_state(with_distribution(Formulation::sw, flat, 20)), ContainsSubstring("fall off"));
  const Function box = function([](double /*x*/, double v) { return std::abs(v) < 1 ? 1.0 : 0.0; });
  CHECK_THAT(initial_state(with_distribution(Formulation::sw, box, 20)).warnings.at(0),
             ContainsSubstring("projection error"));

  Problem astray = small_plasma(Formulation::sw, Integrator::midpoint);
  astray.species[0].shift = 100;
  CHECK(initial_state(astray).projection_error[0] == Approx(1));
}
