// The race to an accurate answer, between the best settings of each method.
#include "accuracy.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <fstream>

#include "fourier_baseline.hpp"

namespace vlaskew::perf {
namespace {

/// The continuum history of the tests, or else the baseline's on a far finer grid than any that competes.
std::vector<double> exact_history(const Case& wanted) {
  std::vector<double> history;
  const std::string name = wanted.name == "landau_2d" ? "landau_2d2v" : wanted.name;
  std::ifstream file(VLASKEW_SOURCE_DIR "/tests/data/continuum/" + name + ".csv");
  if (std::string header; std::getline(file, header)) {
    char comma = 0;
    for (double time = 0, energy = 0; file >> time >> comma >> energy && time < wanted.end + 1e-9;) {
      if (std::abs(std::remainder(time, wanted.every)) < 1e-9) history.push_back(energy);
    }
    return history;
  }
  const auto fine = baseline_on_line(wanted.problem(), {24, 1536, 8, wanted.every / 8, false});
  for (long step = 0; step <= 8 * std::lround(wanted.end / wanted.every); ++step, fine->advance()) {
    if (step % 8 == 0) history.push_back(fine->field_energy());
  }
  return history;
}

void race_to_targets(Report& report, Case wanted) {
  wanted.exact = exact_history(wanted);
  std::vector<Entry> entries = search_settings(wanted);
  entries.push_back(own_entry(wanted, "example", wanted.problem(), HUGE_VAL));
  if (!wanted.shipped.empty())
    entries.push_back(own_entry(wanted, "fast example", example_problem(wanted.shipped), HUGE_VAL));

  std::vector<TimedWork> works;
  works.reserve(entries.size());
  for (const Entry& entry : entries) works.push_back(entry.run);
  const auto seconds = best_times(works, 5);
  for (std::size_t i = 0; i < entries.size(); ++i) {
    report.add("accuracy", fmt::format("{}; {}; {}", wanted.name, entries[i].method, entries[i].settings),
               {{"error", entries[i].error}, {"seconds", seconds[i]}});
  }
  for (const double target : wanted.targets) {
    double theirs = HUGE_VAL;
    double ours = HUGE_VAL;
    for (std::size_t i = 0; i < entries.size(); ++i) {
      double& least = entries[i].method == baseline_name ? theirs : ours;
      if (entries[i].error <= target) least = std::min(least, seconds[i]);
    }
    report.add("race", fmt::format("{}, to {:.0e}", wanted.name, target),
               {{"seconds", ours}, {"baseline_seconds", theirs}, {"times_sooner", theirs / ours}});
  }
}

}  // namespace

Problem Case::problem() const { return example_problem(name, {fmt::format("time.end={}", end)}); }

void measure_accuracy(Report& report) {
  race_to_targets(report, {"nonlinear_landau", 30, 0.5, "fast_nonlinear_landau", {1e-3, 1e-4, 1e-5}});
  race_to_targets(report, {"two_stream", 45, 0.5, "fast_two_stream", {1e-3, 3e-4, 1e-4}});
  race_to_targets(report, {"bump_on_tail", 20, 0.5, "", {1e-3, 1e-4}});
  race_to_targets(report, {"ion_acoustic", 100, 1, "", {1e-2, 3e-3}});
}

/// The reference is good to 3e-5.
void measure_accuracy_on_plane(Report& report) {
  race_to_targets(report, {"landau_2d", 20, 0.5, "", {1e-3, 3e-4, 1e-4}});
}

}  // namespace vlaskew::perf
