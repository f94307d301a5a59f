// The limit on explicit steps, against the largest eigenvalue of the discrete operator with frozen fields.
#include <fmt/core.h>

#include <complex>

#include "basis/grid.hpp"
#include "input/support.hpp"
#include "settings/stability.hpp"
#include "vlaskew/axes.hpp"

using namespace vlaskew;
using namespace input_tests;

namespace {

using Modes = std::vector<std::complex<double>>;

/// (centre + up L + down L^T) along one axis.
Modes climb(const Modes& from, const std::vector<Basis>& bases, std::size_t axis, double centre, double up,
            double down) {
  std::size_t stride = 1;
  for (std::size_t a = 0; a < axis; ++a) stride *= bases[a].modes;
  Modes to(from.size());
  for (std::size_t i = 0; i < from.size(); ++i) {
    const int n = static_cast<int>(i / stride % bases[axis].modes);
    to[i] = centre * from[i];
    if (n > 0) to[i] += up * std::sqrt(n / 2.0) * from[i - stride];
    if (n + 1 < bases[axis].modes) to[i] += down * std::sqrt((n + 1) / 2.0) * from[i + stride];
  }
  return to;
}

/// By power iteration on the anti-Hermitian operator, at the grid's largest wavenumbers.
double spectral_radius(const Problem& problem, const std::vector<Basis>& bases,
                       const std::array<double, 3>& electric, const std::array<double, 3>& magnetic) {
  const Model::Space space = model_of(problem).space;
  Modes state(mode_count(problem.species[0]));
  for (std::size_t i = 0; i < state.size(); ++i) state[i] = std::polar(1.0, static_cast<double>(i * i));
  double radius = 0;
  for (int iteration = 0; iteration < 400; ++iteration) {
    Modes rate(state.size());
    const auto add = [&](std::complex<double> factor, const Modes& term) {
      for (std::size_t i = 0; i < rate.size(); ++i) rate[i] += factor * term[i];
    };
    const auto times_v = [&](std::size_t a) {
      return climb(state, bases, a, bases[a].shift, bases[a].scale, bases[a].scale);
    };
    for (std::size_t i = 0; i < bases.size(); ++i) {
      const auto kicked = [&](const Modes& c) {
        return climb(c, bases, i, 0, 1 / bases[i].scale, -1 / bases[i].scale);
      };
      if (i < space.axes.size()) add({0, Grid(space, static_cast<int>(i)).largest_symbol()}, times_v(i));
      add(electric[i], kicked(state));
      if ((i + 1) % 3 < bases.size()) add(magnetic[(i + 2) % 3], kicked(times_v((i + 1) % 3)));
      if ((i + 2) % 3 < bases.size()) add(-magnetic[(i + 1) % 3], kicked(times_v((i + 2) % 3)));
    }
    double norm = 0;
    for (const auto& value : rate) norm += std::norm(value);
    radius = std::sqrt(norm);
    for (std::size_t i = 0; i < rate.size(); ++i) state[i] = rate[i] / radius;
  }
  return radius;
}

double stated_limit(Problem problem) {
  problem.time.step = 1e3;
  const Snapshot start = initial_state(problem).snapshot;
  const std::string message = refusal_of([&] { require_stable_step(problem, start); }), lead = "which is ";
  REQUIRE_THAT(message, ContainsSubstring("time.step: ") && ContainsSubstring(lead));
  problem.time.step = std::stod(message.substr(message.find(lead) + lead.size()));
  CHECK_NOTHROW(require_stable_step(problem, start));
  return problem.time.step;
}

}  // namespace

TEST_CASE("The limit of rk4 is safe, and within a factor of two of the true one") {
  struct Case {
    Overrides overrides;
    std::array<double, 3> electric;
    std::array<double, 3> magnetic;
    double tightness;
  };
  const std::string three = "velocity.dimensions=3";
  const std::vector<Case> cases = {
      {{"species.electrons={modes=[21,9], drift=[1,2]}"}, {}, {}, 0.95},
      {{"species.electrons.modes=15"}, {2, 1, 0}, {}, 0.9},
      {{"species.electrons.modes=15"}, {}, {0, 0, 0.5}, 0.8},
      {{"species.electrons.modes=3"}, {}, {0, 0, 50}, 0.7},
      {{"species.electrons.modes=31"}, {}, {0, 0, 50}, 0.95},
      {{"species.electrons.modes=[3,81]"}, {}, {0, 0, 50}, 0.7},
      {{"species.electrons={modes=[21,7], thermal_speed=[1,3], drift=[2,1]}"}, {}, {0, 0, 5}, 0.8},
      {{three, "species.electrons={modes=[81,3,3], thermal_speed=[1,2,2]}"}, {}, {0.5, 0, 0}, 0.85},
      {{three, "species.electrons.modes=[9,7,5]"}, {0.1, 0, 0.3}, {3, -2, 7}, 0.5}};
  for (auto [overrides, electric, magnetic, tightness] : cases) {
    overrides.push_back(fmt::format("field={{external=[{},{},{}], external_magnetic=[{},{},{}]}}", electric[0],
                                    electric[1], electric[2], magnetic[0], magnetic[1], magnetic[2]));
    overrides.emplace_back("time.integrator=rk4");
    INFO(all_of(overrides));
    const Problem problem = parse(planar, overrides).problem;
    const Snapshot start = initial_state(problem).snapshot;
    const std::vector<Basis> bases = axes_of(start.species[0]);
    const double share =
        stated_limit(problem) * spectral_radius(problem, bases, electric, magnetic) / std::sqrt(8.0);
    CHECK(share <= 1);
    CHECK(share > tightness);
    CHECK(streaming_frequency(model_of(problem), start) ==
          Approx(spectral_radius(problem, bases, {}, {})).epsilon(0.08));
  }
}

TEST_CASE("Light waves limit the step, except with one velocity axis, where there are none") {
  const Overrides light = {"field={model=maxwell, light_speed=1000}", "time.integrator=rk3",
                           "space.order=spectral"};
  CHECK(stated_limit(parse(planar, light).problem) ==
        Approx(std::sqrt(3.0) / (1000 * std::hypot(3, 1))).epsilon(0.01));
  CHECK(stated_limit(parse(minimal, light).problem) == stated_limit(parse(minimal, {light[1], light[2]}).problem));
}

TEST_CASE("A magnetic field that is ramped up limits the step from the start") {
  const auto limit = [](const std::string& field) {
    return stated_limit(parse(planar, {"time.integrator=rk4", "field.external_magnetic.z=" + field}).problem);
  };
  CHECK(limit("20*t") == limit("20"));
}
