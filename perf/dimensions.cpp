// More axes: the operator and a step of each integrator in sweeps, their growth with the points, and the program's
// peak memory.
#include <fmt/format.h>
#include <fmt/os.h>

#include <list>

#include "app/benchmark/timed_engine.hpp"
#include "harness.hpp"
#include "plasma.hpp"

namespace vlaskew::perf {
namespace {

struct TimedPlasma : TimedEngine {
  TimedPlasma(const Problem& wanted, const Execution& execution)
      : TimedEngine(model_of(wanted), initial_state(wanted).snapshot, execution) {}
};

/// The executions to time: on one thread and on all of them. A GPU has only the second.
std::vector<Execution> executions() {
  if (build_info().gpu || build_info().threads == 1) return {{}};
  return {{Shape::automatic, 1}, {}};
}

std::string threads_name(const Execution& execution) {
  if (build_info().gpu) return "GPU";
  return execution.threads == 1 || build_info().threads == 1 ? "1 thread"
                                                             : fmt::format("{} threads", build_info().threads);
}

void measure_speed(Report& report, const Plasma& plasma) {
  std::list<TimedPlasma> plasmas;
  std::vector<TimedWork> works;
  for (const Execution& execution : executions()) {
    TimedPlasma& timed = plasmas.emplace_back(plasma.problem(), execution);
    works.insert(works.end(), {sweep(timed.model, execution), timed.rate(), timed.step()});
  }
  const auto all = best_times(works);
  for (std::size_t i = 0; i < plasmas.size(); ++i) {
    const double* seconds = &all[3 * i];
    Report::Figures figures{{"of_sweep_speed", seconds[0] / seconds[1]},
                            {"gigabytes_a_second", 2e-9 * plasma.bytes() / seconds[1]},
                            {"rk4_sweeps", seconds[2] / seconds[0]},
                            {"rk4_seconds", seconds[2]}};
    if (i > 0) {
      figures.insert(figures.end(), {{"sweep_speedup", all[0] / seconds[0]},
                                     {"matvec_speedup", all[1] / seconds[1]},
                                     {"rk4_speedup", all[2] / seconds[2]}});
    }
    report.add("dimensions", fmt::format("{}, {}", plasma.name(), threads_name(executions()[i])), figures);
  }
}

/// In sweeps. Ranks are timed in the program, with its first steps and its resolution monitor, against the sweep of
/// all threads.
void measure_integrators(Report& report, const Plasma& plasma) {
  const std::vector<std::string> names{"rk3", "rk4", "split2", "split4", "midpoint", "gauss4", "gauss6"};
  double sweep_seconds = 0;
  for (const Execution& execution : executions()) {
    const TimedWork unit = sweep(plasma.problem(), execution);
    Report::Figures figures;
    for (const std::string& name : names) {
      TimedPlasma timed(plasma.problem(name), execution);
      const auto seconds = best_times({unit, timed.step(), timed.rate()}, 2);
      if (figures.empty()) figures.emplace_back("matvec", seconds[2] / seconds[0]);
      figures.emplace_back(name, seconds[1] / seconds[0]);
      sweep_seconds = seconds[0];
    }
    report.add("every", fmt::format("{}, {}", plasma.name(), threads_name(execution)), figures);
  }
  if (launcher_of(2).empty()) return;
  const Folder folder;
  Report::Figures figures;
  for (const std::string& name : names)
    figures.emplace_back(name, run_plasma(folder, plasma, name, 24, launcher_of(2)).step_seconds / sweep_seconds);
  report.add("every", plasma.name() + ", 2 ranks", figures);
}

void measure_growth(Report& report, const Plasma& small, const Plasma& large) {
  Simulation few(small.problem());
  Simulation many(large.problem());
  const auto seconds = best_times({stepping(few), stepping(many)}, 3);
  report.add("growth", large.name(),
             {{"size", large.bytes() / small.bytes()}, {"rk4_seconds", seconds[1] / seconds[0]}});
}

void measure_memory(Report& report, const Plasma& plasma, const std::string& integrator, const std::string& flags) {
  const Folder folder;
  const std::string input = folder / "large.toml";
  fmt::output_file(input).print("{}", plasma.text(integrator));
  const double bytes = run_command(fmt::format("'" VLASKEW_PROGRAM "' run '{0}' -o '{0}.h5' {1}", input, flags));
  report.add("memory", fmt::format("{}, {} {}", integrator, plasma.name(), flags),
             {{"states", bytes / plasma.bytes()}, {"gigabytes", bytes / 1e9}});
}

}  // namespace

void measure_dimensions(Report& report) {
  const Plasma plane{{128, 128}, {31, 31}};
  const Plasma box{{32, 32, 32}, {9, 9, 9}};
  // On a GPU the state is not in the process's own memory. A child starts with its parent's peak, so these go
  // first.
  if (!build_info().gpu) {
    for (const Plasma& plasma : {plane, box}) {
      measure_memory(report, plasma, "rk4", "");
      measure_memory(report, plasma, "split4", "");
    }
    measure_memory(report, box, "midpoint", "--set solver.restart=4 --set solver.history=1");
  }
  for (const Plasma& plasma : {Plasma{{8192}, {63, 31}, true},
                               {{4096}, {41, 9, 9}, true},
                               plane,
                               {{160, 128}, {9, 9, 9}, true},
                               box,
                               {box.points, box.modes, true}}) {
    measure_speed(report, plasma);
  }
  measure_growth(report, {{64, 32}, plane.modes}, {{160, 128}, plane.modes});
  measure_growth(report, {{16, 16, 16}, box.modes}, {{40, 32, 32}, box.modes});
}

void measure_every_dimension(Report& report) {
  for (const Plasma& plasma : {Plasma{{16384}, {255}},
                               {{4096}, {31, 31}},
                               {{1280}, {15, 15, 15}},
                               {{64, 64}, {31, 31}},
                               {{40, 32}, {15, 15, 15}},
                               {{16, 16, 16}, {15, 9, 7}}}) {
    measure_integrators(report, plasma);
  }
}

}  // namespace vlaskew::perf
