// Whole steps, in sweeps: the paper's cases, every integrator, the options, and growth with size and threads.
#include <fmt/format.h>

#include "harness.hpp"
#include "solver/engine/engine.hpp"

namespace vlaskew::perf {
namespace {

struct RunCost {
  double seconds;  ///< of a step
  double sweeps;
  double iterations;
};

/// Each averaged over its whole run.
std::vector<RunCost> run_costs(const std::vector<Problem>& problems, int rounds = 3) {
  std::vector<TimedWork> works;
  std::vector<RunCost> costs(problems.size());
  for (std::size_t i = 0; i < problems.size(); ++i) {
    works.emplace_back([&, i](long count) {
      const auto steps = timeline(problems[i]).steps();
      double seconds = 0;
      for (long run = 0; run < count; ++run) {
        Simulation simulation(problems[i]);
        seconds += stepping(simulation)(steps);
        costs[i].iterations = static_cast<double>(simulation.diagnostics().krylov_iterations) / steps;
      }
      return seconds;
    });
    works.push_back(sweep(problems[i]));
  }
  const auto seconds = best_times(works, rounds);
  for (std::size_t i = 0; i < problems.size(); ++i) {
    costs[i].seconds = seconds[2 * i] / static_cast<double>(timeline(problems[i]).steps());
    costs[i].sweeps = costs[i].seconds / seconds[2 * i + 1];
  }
  return costs;
}

/// Rows that are also given as multiples of the first.
void compare(Report& report, const std::string& table, const std::vector<std::pair<std::string, Problem>>& rows,
             int rounds = 3) {
  std::vector<Problem> problems;
  problems.reserve(rows.size());
  for (const auto& row : rows) problems.push_back(row.second);
  const auto costs = run_costs(problems, rounds);
  for (std::size_t i = 0; i < rows.size(); ++i) {
    Report::Figures figures{
        {"seconds", costs[i].seconds}, {"sweeps", costs[i].sweeps}, {"krylov", costs[i].iterations}};
    if (rows.size() > 1) figures.emplace_back("relative", costs[i].seconds / costs[0].seconds);
    report.add(table, rows[i].first, figures);
  }
}

Problem with_remedies(Problem problem) {
  for (Species& species : problem.species) species.collisions = Collisions{};
  problem.exact_conservation = true;
  return problem;
}

}  // namespace

void measure_steps(Report& report) {
  for (const std::string name : {"linear_landau", "nonlinear_landau", "two_stream", "bump_on_tail"}) {
    for (const std::string formulation : {"sw", "sqrt"}) {
      compare(report, "midpoint",
              {{fmt::format("{}, {}", name, formulation), example_problem(name, {"formulation=" + formulation})}});
    }
  }

  std::vector<std::pair<std::string, Problem>> rows;
  for (const std::string name : {"midpoint", "gauss4", "gauss6", "rk3", "split2", "split4"}) {
    rows.emplace_back(name, example_problem("nonlinear_landau", {"time.integrator=" + name}));
  }
  compare(report, "integrators", rows);

  for (const std::string formulation : {"sw", "sqrt"}) {
    const Problem plain = example_problem("two_stream", {"formulation=" + formulation});
    compare(report, "options",
            {{formulation, plain},
             {formulation + ", collisions and exact", with_remedies(plain)},
             {formulation + ", external field",
              example_problem("two_stream", {"formulation=" + formulation, "field.external=1e-6*sin(x-t)"})}});
  }

  compare(report, "preconditioner",
          {{"ion_acoustic", example_problem("ion_acoustic")},
           {"ion_acoustic, none", example_problem("ion_acoustic", {"solver.preconditioner=none"})},
           {"ion_acoustic, 400 points", example_problem("ion_acoustic", {"space.points=400"})}},
          1);
  for (const std::string step : {"0.01", "0.02", "0.04"}) {
    const auto with = [&](const std::string& choice) {
      return std::pair{
          fmt::format("nonlinear_landau, step {}, {}", step, choice),
          example_problem("nonlinear_landau", {"time.step=" + step, "solver.preconditioner=" + choice})};
    };
    compare(report, "preconditioner", {with("streaming"), with("none")});
  }
}

void measure_scaling(Report& report) {
  for (const std::string name : {"linear_landau", "nonlinear_landau", "two_stream"}) {
    const Problem base = example_problem(name, {"time.end=10"});
    Problem more_points = base;
    more_points.space.points = 1000;
    Problem more_modes = base;
    for (Species& species : more_modes.species) species.modes = 1011;
    compare(report, "size",
            {{name, base}, {name + ", 1000 points", more_points}, {name + ", 1011 modes", more_modes}}, 2);
  }
  if (build_info().gpu) return;

  const Execution one{Shape::automatic, 1};
  const auto add = [&](const std::string& row, const Problem& problem, const std::vector<double>& seconds) {
    report.add("threads", row,
               {{"threads", resolve({}, model_of(problem)).threads},
                {"speedup", seconds[0] / seconds[1]},
                {"sweep_speedup", seconds[2] / seconds[3]}});
  };
  for (const std::string name : {"nonlinear_landau", "two_stream"}) {
    const Problem problem = example_problem(name, {"time.end=5"});
    add(name, problem,
        best_times({whole_run(problem, one), whole_run(problem), sweep(problem, one), sweep(problem)}));
  }
  const Problem large = sized_problem(1024, 4096);
  Simulation alone(large, one);
  Simulation together(large);
  alone.advance(8);
  together.advance(8);
  add("1024 x 4096", large, best_times({stepping(alone), stepping(together), sweep(large, one), sweep(large)}));
}

}  // namespace vlaskew::perf
