// Time to an answer of given accuracy, on one core. Each method tries a range of settings, and keeps those that no
// faster one beats. The error is that of the field energy, over its peak.
#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <fstream>

#include "fourier_baseline.hpp"
#include "harness.hpp"
#include "vlaskew/errors.hpp"

namespace vlaskew::perf {
namespace {

const Execution one_core{Shape::automatic, 1};

struct Case {
  std::string name;
  double end;
  double every;         ///< between the times that are compared
  std::string shipped;  ///< the fast configuration, if there is one
  std::vector<double> exact = {};

  [[nodiscard]] Problem problem() const { return example_problem(name, {fmt::format("time.end={}", end)}); }

  template <class Advance, class Energy>
  [[nodiscard]] double error(double step, const Advance& advance, const Energy& energy) const {
    double worst = std::abs(energy() - exact[0]);
    for (std::size_t row = 1; row < exact.size(); ++row) {
      for (long i = std::lround(every / step); i > 0; --i) advance();
      const double difference = std::abs(energy() - exact[row]);
      worst = std::isfinite(difference) ? std::max(worst, difference) : HUGE_VAL;
    }
    return worst / *std::max_element(exact.begin(), exact.end());
  }
};

/// The continuum history of the tests, or else the baseline's on a far finer grid than any that competes.
std::vector<double> exact_history(const Case& wanted) {
  std::vector<double> history;
  std::ifstream file(VLASKEW_SOURCE_DIR "/tests/data/continuum_" + wanted.name + ".csv");
  if (std::string header; std::getline(file, header)) {
    char comma = 0;
    for (double time = 0, energy = 0; file >> time >> comma >> energy && time < wanted.end + 1e-9;) {
      if (std::abs(std::remainder(time, wanted.every)) < 1e-9) history.push_back(energy);
    }
    return history;
  }
  FourierBaseline fine(wanted.problem(), {24, 1536, 8, wanted.every / 8, false});
  for (long step = 0; step <= 8 * std::lround(wanted.end / wanted.every); ++step, fine.advance()) {
    if (step % 8 == 0) history.push_back(fine.field_energy());
  }
  return history;
}

struct Entry {
  std::string method;
  std::string settings;
  double error;
  double seconds;
  Contender run;
};

Entry baseline_entry(const Case& wanted, const Problem& problem, const BaselineSettings& settings) {
  FourierBaseline baseline(problem, settings);
  double error = 0;
  const double seconds = seconds_of([&] {
    error = wanted.error(
        settings.step, [&] { baseline.advance(); }, [&] { return baseline.field_energy(); });
  });
  const long steps = std::lround(wanted.end / settings.step);
  return {"Fourier baseline",
          fmt::format("{} x {}, reach {}, step {}, order {}, filter {} and {}", settings.points,
                      settings.velocities, settings.reach, settings.step, settings.sixth_order ? 6 : 4,
                      settings.filter.rate, settings.filter.power),
          error, seconds, [=](long count) {
            FourierBaseline fresh(problem, settings);
            return repeated([&] { fresh.advance(); })(count * steps);
          }};
}

Entry own_entry(const Case& wanted, const std::string& method, const Problem& problem) {
  Simulation simulation(problem, one_core);
  double seconds = 0;
  const double error = wanted.error(
      problem.time.step, [&] { seconds += seconds_of([&] { simulation.advance(); }); },
      [&] { return simulation.diagnostics().field_energy; });
  const Species& first = problem.species[0];
  return {method,
          fmt::format("{} x {} x {}, scale {:.2g}, step {}", problem.species.size(), first.modes,
                      problem.space.points, simulation.snapshot().species[0].scale, problem.time.step),
          error, seconds, whole_run(problem, one_core)};
}

void keep_unbeaten(std::vector<Entry> entries, std::vector<Entry>& kept) {
  std::sort(entries.begin(), entries.end(), [](const Entry& a, const Entry& b) { return a.error < b.error; });
  // These are single timings, so near misses stay in for the race.
  double fastest = HUGE_VAL;
  for (const Entry& entry : entries) {
    if (entry.error < 0.03 && entry.seconds < 1.1 * fastest) kept.push_back(entry);
    fastest = std::min(fastest, entry.seconds);
  }
}

std::vector<Entry> search_baseline(const Case& wanted) {
  const Problem problem = wanted.problem();
  std::vector<Entry> entries;
  const auto add = [&](BaselineSettings settings) {
    for (const Filter filter : {Filter{}, {5, 12}, {20, 12}, {20, 24}}) {
      settings.filter = filter;
      entries.push_back(baseline_entry(wanted, problem, settings));
    }
  };
  for (const int points : {8, 12, 16, 20, 24, 32, 48}) {
    for (const int velocities : {32, 40, 48, 56, 64, 72, 80, 96, 112, 128, 192, 256}) {
      for (const double reach : {4.0, 4.5, 5.0, 5.5, 6.0, 7.0}) {
        for (const double step : {wanted.every, wanted.every / 2}) {
          // The sixth-order scheme is also the cheaper one, but holds only for a single charge and mass.
          const bool sixth_order = problem.species.back().mass == problem.species.front().mass;
          add({points, velocities, reach, step, sixth_order});
          if (sixth_order && step == wanted.every) add({points, velocities, reach, step, false});
        }
      }
    }
  }
  return entries;
}

struct Search {
  std::string method;
  Integrator integrator;
  std::vector<double> steps;  ///< as shares of `Case::every`
  std::vector<int> modes;
  std::vector<int> points;
  std::vector<std::pair<double, double>> bases;  ///< scale over thermal speed, and the power of the collisions
  int order = 8;
};

/// All species as one, at the scale of the first; they must have the same charge and mass.
Problem merged(Problem problem) {
  const auto f = [all = problem.species, length = problem.space.length](double x, double v) {
    const double two_pi = 2 * std::acos(-1.0);
    double sum = 0;
    for (const Species& s : all) {
      sum += s.density * std::exp(-0.5 * std::pow((v - s.drift) / s.thermal_speed, 2)) / s.thermal_speed *
             (1 + s.perturbation.amplitude * std::cos(two_pi * s.perturbation.mode * x / length));
    }
    return sum / std::sqrt(two_pi);
  };
  problem.species.resize(1);
  problem.species[0].distribution.evaluate = [f](const double* x, const double* v, double* values,
                                                 std::size_t count) { std::transform(x, x + count, v, values, f); };
  return problem;
}

void search_own(const Case& wanted, const Search& search, Problem problem, std::vector<Entry>& entries) {
  problem.space.order = search.order;
  problem.solver.tolerance = 1e-9;
  for (const double step : search.steps) {
    for (const int modes : search.modes) {
      for (const int points : search.points) {
        for (const auto& [scale, power] : search.bases) {
          problem.time = {step * wanted.every, wanted.end, search.integrator};
          problem.space.points = points;
          for (Species& species : problem.species) {
            species.modes = modes;
            species.scale = scale * species.thermal_speed;
            species.collisions = Collisions{10, power};
          }
          try {
            entries.push_back(own_entry(wanted, search.method, problem));
          } catch (const Error&) {
            continue;  // beyond rk3's limit
          }
        }
      }
    }
  }
}

std::vector<Entry> search_own(const Case& wanted, const Search& search) {
  const Problem problem = wanted.problem();
  std::vector<Entry> entries;
  search_own(wanted, search, problem, entries);
  if (problem.species.size() > 1 && problem.species.back().mass == problem.species.front().mass) {
    search_own(wanted, search, merged(problem), entries);
  }
  return entries;
}

}  // namespace

void measure_accuracy(Report& report) {
  const std::vector<std::pair<double, double>> few{{0.7, 8}, {1.1, 8}};
  const std::vector<Search> searches{{"split4",
                                      Integrator::split4,
                                      {1, 0.5},
                                      {15, 31, 47, 63, 95, 191},
                                      {8, 12, 16, 24, 32, 40, 64},
                                      {{0.55, 8}, {0.7, 8}, {0.7, 16}, {1.05, 8}, {1.2, 16}}},
                                     {"split4, spectral",
                                      Integrator::split4,
                                      {1, 0.5},
                                      {31, 47, 63, 95},
                                      {8, 12, 16, 24, 32},
                                      {{0.55, 8}, {0.7, 8}, {0.7, 16}, {1.05, 8}, {1.2, 16}},
                                      spectral_order},
                                     {"split2", Integrator::split2, {0.25, 0.05}, {31, 63}, {16, 32}, few},
                                     {"gauss6", Integrator::gauss6, {1, 0.5}, {31, 63}, {16, 32}, few},
                                     {"midpoint", Integrator::midpoint, {0.25, 0.05}, {31, 63}, {16, 32}, few},
                                     {"rk3", Integrator::rk3, {0.1, 0.025}, {31, 63}, {16, 32}, few}};
  for (Case wanted :
       {Case{"nonlinear_landau", 30, 0.5, "fast_nonlinear_landau"}, Case{"two_stream", 45, 0.5, "fast_two_stream"},
        Case{"bump_on_tail", 20, 0.5, ""}, Case{"ion_acoustic", 100, 1, ""}}) {
    wanted.exact = exact_history(wanted);
    std::vector<Entry> entries{own_entry(wanted, "paper's settings", wanted.problem())};
    if (!wanted.shipped.empty()) entries.push_back(own_entry(wanted, "shipped", example_problem(wanted.shipped)));
    keep_unbeaten(search_baseline(wanted), entries);
    for (const Search& search : searches) keep_unbeaten(search_own(wanted, search), entries);

    std::vector<Contender> contenders;
    contenders.reserve(entries.size());
    for (const Entry& entry : entries) contenders.push_back(entry.run);
    const auto seconds = race(contenders, 3);
    for (std::size_t i = 0; i < entries.size(); ++i) {
      report.add("accuracy", fmt::format("{}; {}; {}", wanted.name, entries[i].method, entries[i].settings),
                 {{"error", entries[i].error}, {"seconds", seconds[i]}});
    }
  }
}

}  // namespace vlaskew::perf
