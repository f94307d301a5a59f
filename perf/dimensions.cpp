// More axes: the operator and an rk4 step in sweeps, their growth with the points, and the program's peak memory.
#include <fmt/format.h>
#include <fmt/os.h>
#include <unistd.h>

#include <filesystem>

#include "harness.hpp"
#include "plasma.hpp"
#include "simulation/engine.hpp"

namespace vlaskew::perf {
namespace {

void measure_speed(Report& report, const Plasma& plasma) {
  const Problem problem = plasma.problem();
  Engine engine(problem, {}, 0);
  engine.upload(initial_state(problem).snapshot);
  const auto step = [&] { engine.take_step(0, problem.time.step); };
  const auto rate = [&] {
    engine.system.rate(engine.system.state, 0, {engine.integrator->scratch(), 1});
    engine.device.submit();
  };
  step();
  const auto seconds = race({sweep(problem), repeated(rate), repeated(step)}, 3);
  report.add("dimensions", plasma.name(),
             {{"of_sweep_speed", seconds[0] / seconds[1]},
              {"rk4_sweeps", seconds[2] / seconds[0]},
              {"rk4_seconds", seconds[2]}});
}

void measure_growth(Report& report, const Plasma& small, const Plasma& large) {
  Simulation few(small.problem());
  Simulation many(large.problem());
  const auto seconds = race({stepping(few), stepping(many)}, 3);
  report.add("growth", large.name(),
             {{"size", large.bytes() / small.bytes()}, {"rk4_seconds", seconds[1] / seconds[0]}});
}

void measure_memory(Report& report, const Plasma& plasma, const std::string& integrator, const std::string& flags) {
  const auto folder = std::filesystem::temp_directory_path() / fmt::format("vlaskew-perf-{}", getpid());
  std::filesystem::create_directories(folder);
  const std::string input = (folder / "large.toml").string();
  fmt::output_file(input).print("{}", plasma.text(integrator));
  const double bytes = run_command(fmt::format("'" VLASKEW_PROGRAM "' run '{0}' -o '{0}.h5' {1}", input, flags));
  report.add("memory", fmt::format("{}, {} {}", integrator, plasma.name(), flags),
             {{"states", bytes / plasma.bytes()}, {"gigabytes", bytes / 1e9}});
  std::filesystem::remove_all(folder);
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

}  // namespace vlaskew::perf
