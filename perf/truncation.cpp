// Truncation by total degree against a box: the cost of an unknown, and the time to an accurate Orszag-Tang vortex.
#include <fmt/format.h>

#include <cmath>
#include <fstream>
#include <sstream>

#include "app/accuracy/feasibility.hpp"
#include "app/benchmark/timed_engine.hpp"
#include "harness.hpp"
#include "plasma.hpp"

namespace vlaskew::perf {
namespace {

/// The box has about as many modes as the total degree keeps.
void measure_unknown(Report& report, const std::vector<int>& points, int dimensions, int degrees, int in_box,
                     int order) {
  std::vector<Problem> problems;
  for (const int count : {degrees, in_box}) {
    Problem& problem = problems.emplace_back(Plasma{points, std::vector(dimensions, count), true}.problem());
    problem.space.order = order;
  }
  problems[0].species[0].truncation = Truncation::total;
  TimedEngine total(model_of(problems[0]), initial_state(problems[0]).snapshot, one_core);
  TimedEngine box(model_of(problems[1]), initial_state(problems[1]).snapshot, one_core);
  const std::vector<double> seconds = best_times({total.rate(), box.rate(), total.step(), box.step()});
  const double size = box.model.unknowns() / total.model.unknowns();
  report.add("total degree",
             fmt::format("{} by {} in {}V, order {}", fmt::join(points, "x"), degrees, dimensions,
                         order > 0 ? std::to_string(order) : "spectral"),
             {{"nanoseconds", 1e9 * seconds[0] / total.model.unknowns()},
              {"matvec_over_box", size * seconds[0] / seconds[1]},
              {"rk4_over_box", size * seconds[2] / seconds[3]}});
}

/// The magnetic energy in the plane over its first value, every 10 units of time.
std::vector<double> reference_energies(const std::string& column) {
  std::ifstream file(VLASKEW_SOURCE_DIR "/tests/data/magnetised/orszag_tang.csv");
  std::vector<double> energies;
  std::size_t wanted = 0;
  for (std::string line, entry; std::getline(file, line);) {
    std::istringstream entries(line);
    const bool is_header = wanted == 0;
    for (std::size_t i = 0; std::getline(entries, entry, ','); ++i) {
      if (is_header && entry == column) wanted = i;
      if (!is_header && i == wanted) energies.push_back(std::stod(entry));
    }
  }
  return energies;
}

double error_of(const Problem& problem, const std::string& column) {
  const std::vector<double> right = reference_energies(column);
  Simulation simulation(problem, one_core);
  const auto in_plane = [&] {
    const Vector3 energy = simulation.totals().magnetic_energy;
    return energy[0] + energy[1];
  };
  const double first = in_plane();
  double error = 0;
  for (std::size_t row = 1; !simulation.finished(); ++row) {
    simulation.advance(std::lround(10 / problem.time.step));
    error = std::max(error, std::abs(in_plane() / first - right.at(row)));
  }
  return error;
}

void race_vortex(Report& report) {
  const auto on_few_points = [](const char* name, std::vector<std::string> overrides) {
    overrides.insert(overrides.end(), {"space.points=16", "space.order=spectral", "time.end=400", "output={}"});
    Problem problem = example_problem(name, overrides);
    problem.watched = false;
    // Each takes the longest step that is stable and divides the reference's interval.
    const Model model = model_of(problem);
    problem.time.step = 10 / std::ceil(10 / accuracy::Feasibility(nullptr).longest_stable_step(model));
    return problem;
  };
  const std::vector<std::string> names = {"box", "total degree", "hybrid"};
  const std::vector<Problem> problems = {
      on_few_points("orszag_tang",
                    {"species.electrons.truncation=box", "species.electrons.modes=5", "species.electrons.scale=1",
                     "species.ions.truncation=box", "species.ions.modes=[7, 7, 5]", "species.ions.scale=0.2"}),
      on_few_points("orszag_tang", {"species.electrons.modes=7", "species.electrons.scale=0.97",
                                    "species.ions.modes=7", "species.ions.scale=0.21"}),
      on_few_points("orszag_tang_hybrid", {"species.ions.modes=7"})};
  const std::vector<double> seconds = best_times(
      {whole_run(problems[0], one_core), whole_run(problems[1], one_core), whole_run(problems[2], one_core)}, 3);
  for (std::size_t i = 0; i < names.size(); ++i) {
    report.add("Orszag-Tang", names[i],
               {{"error", error_of(problems[i], i < 2 ? "converged" : "hybrid_converged")},
                {"step", problems[i].time.step},
                {"seconds", seconds[i]},
                {"over_box", seconds[i] / seconds[0]}});
  }
}

}  // namespace

void measure_truncation(Report& report) {
  for (const int order : {4, 8}) {
    measure_unknown(report, {32, 32}, 3, 9, 6, order);
    measure_unknown(report, {64, 64}, 3, 15, 9, order);
    measure_unknown(report, {64, 64}, 2, 21, 15, order);
    measure_unknown(report, {16, 16, 16}, 3, 11, 7, order);
  }
  measure_unknown(report, {16, 16}, 3, 9, 6, spectral_order);
  race_vortex(report);
}

}  // namespace vlaskew::perf
