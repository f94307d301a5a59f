// What long steps gain over rk4 at its limit of stability, on the same points and modes.
#include <cmath>

#include "app/accuracy/feasibility.hpp"
#include "harness.hpp"
#include "model/model.hpp"

namespace vlaskew::perf {
namespace {

struct Case {
  std::string name, example;
  std::vector<std::string> overrides;
};

/// A run of rk4 that would take longer is timed on some of its steps.
constexpr double longest_seconds = 20;

std::vector<Case> cases() {
  const std::string strong_seed = "field.initial_magnetic=[0, '0.005*cos(k*x) nT', '0.005*sin(k*x) nT']";
  const std::vector<std::string> firehose = {
      "species.protons={charge=1, mass=100, temperature=[8, 2, 2], modes=[61, 3, 3]}",
      "constants.k=0.005",
      "field.light_speed=8",
      "field.external_magnetic=[0.25, 0, 0]",
      "field.initial_magnetic=[0, '1e-6*cos(k*x)', '1e-6*sin(k*x)']",
      "time={step=100, end=1e4}"};
  const std::vector<std::string> whistler = {
      "species={electrons={temperature=['20 eV', '50 eV', '50 eV'], modes=[31, 13, 13]}}",
      "species.electrons.hypercollisions={rate=0.09, power=12}",
      "units.temperature=20 eV",
      "constants.k=0.00438",
      "space.points=16",
      "field.external_magnetic=['6.3 nT', 0, 0]",
      "field.initial_magnetic=[0, '0.01*cos(k*x) nT', '0.01*sin(k*x) nT']",
      "time={step=31.5, end=6300}",
      "solver.tolerance=1e-6"};
  return {{"oblique Alfven", "oblique_alfven", {}},
          {"proton cyclotron", "proton_cyclotron", {}},
          {"proton cyclotron, through saturation",
           "proton_cyclotron",
           {"space.points=8", "species.protons.modes=[31, 7, 7]", "time={step='0.75 s', end='150 s'}",
            "solver.tolerance=1e-8", strong_seed}},
          {"firehose", "proton_cyclotron", firehose},
          {"ion sound", "ion_sound", {}},
          {"whistler, through saturation", "proton_cyclotron", whistler}};
}

Problem with_rk4(Problem problem) {
  problem.solver = {};
  problem.time.integrator = Integrator::rk4;
  Model model = model_of(problem);
  for (Model::Species& species : model.species) {
    for (VelocityAxis& axis : species.axes) axis.scale = axis.thermal_speed;
  }
  const double limit = accuracy::Feasibility(nullptr).longest_stable_step(model);
  problem.time.step = problem.time.end / std::ceil(problem.time.end / (0.95 * limit));
  return problem;
}

}  // namespace

void measure_long_steps(Report& report) {
  for (const auto& [name, example, overrides] : cases()) {
    const Problem problem = example_problem(example, overrides), baseline = with_rk4(problem);
    const std::int64_t steps = timeline(problem).steps();
    Simulation ours(problem), theirs(baseline);
    ours.advance(steps);
    const double predicted = best_times({stepping(theirs)})[0] * static_cast<double>(timeline(baseline).steps());
    const bool is_extrapolated = predicted > longest_seconds;
    const std::vector<double> seconds = is_extrapolated
                                            ? std::vector{best_times({whole_run(problem)}, 3)[0], predicted}
                                            : best_times({whole_run(problem), whole_run(baseline)}, 3);
    report.add("long steps", name + (is_extrapolated ? " (rk4 extrapolated)" : ""),
               {{"over_rk4_step", problem.time.step / baseline.time.step},
                {"iterations", static_cast<double>(ours.totals().krylov_iterations) / static_cast<double>(steps)},
                {"seconds", seconds[0]},
                {"rk4_seconds", seconds[1]},
                {"gain", seconds[1] / seconds[0]}});
  }
}

}  // namespace vlaskew::perf
