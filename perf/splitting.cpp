// The cost of a split4 step: against the baseline's, and against implicit steps as the problem grows.
#include <fmt/format.h>

#include "fourier_baseline.hpp"
#include "harness.hpp"

namespace vlaskew::perf {

void measure_splitting(Report& report) {
  {
    const Problem problem = sized_problem(129, 32, {"time.integrator=split4", "time.step=0.5", "space.order=8"});
    Simulation simulation(problem, {Shape::automatic, 1});
    const auto sixth = baseline_on_line(problem, {24, 192, 7, 0.5, true});
    const auto fourth = baseline_on_line(problem, {24, 192, 7, 0.5, false});
    // Undamped, it blows up in the end.
    const auto from_start = [&, start = simulation.checkpoint()](long count) {
      simulation.restore(start);
      return stepping(simulation)(count);
    };
    const auto seconds =
        best_times({from_start, repeated([&] { sixth->advance(); }), repeated([&] { fourth->advance(); })}, 25);
    report.add("split_step", "split4, 129 x 32", {{"seconds", seconds[0]}, {"relative", 1}});
    report.add("split_step", "baseline, sixth order, 24 x 192",
               {{"seconds", seconds[1]}, {"relative", seconds[1] / seconds[0]}});
    report.add("split_step", "baseline, fourth order, 24 x 192",
               {{"seconds", seconds[2]}, {"relative", seconds[2] / seconds[0]}});
  }

  {
    const std::vector<int> counts{256, 250, 248, 251};  // their largest prime factors are 2, 5, 31 and 251
    std::vector<Simulation> simulations;
    std::vector<TimedWork> works;
    simulations.reserve(counts.size());
    works.reserve(counts.size());
    for (const int points : counts) {
      const Problem problem = sized_problem(63, points, {"time.integrator=split4", "time.step=0.1"});
      works.push_back(stepping(simulations.emplace_back(problem, Execution{Shape::automatic, 1})));
    }
    const auto seconds = best_times(works);
    for (std::size_t i = 0; i < counts.size(); ++i) {
      report.add("split_points", fmt::format("63 x {}", counts[i]),
                 {{"seconds", seconds[i]}, {"relative", seconds[i] / seconds[0]}});
    }
  }

  for (const auto& [modes, points] :
       {std::pair{63, 24}, {127, 96}, {255, 256}, {511, 1024}, {1023, 4096}, {2047, 128}, {4095, 32}}) {
    const auto with = [modes = modes, points = points](const std::string& integrator) {
      return sized_problem(modes, points, {"time.integrator=" + integrator, "time.step=0.1"});
    };
    Simulation split(with("split4"));
    Simulation midpoint(with("midpoint"));
    // The implicit step's cost depends on the state, so all sizes are timed over the same steps.
    constexpr int steps = 6;
    midpoint.advance(steps);
    const double implicit_seconds = stepping(midpoint)(steps) / steps;
    const auto seconds = best_times({stepping(split), sweep(with("split4"))}, 3);
    report.add("split_size", fmt::format("{} x {}", modes, points),
               {{"seconds", seconds[0]},
                {"sweeps", seconds[0] / seconds[1]},
                {"midpoint_steps", seconds[0] / implicit_seconds}});
  }
}

}  // namespace vlaskew::perf
