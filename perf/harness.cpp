#include "harness.hpp"

#include <fmt/format.h>
#include <fmt/os.h>

#include <cmath>
#include <ctime>

#include "cli/machine.hpp"
#include "vlaskew/configuration.hpp"
#include "vlaskew/examples.hpp"

namespace vlaskew::perf {

TimedWork stepping(Simulation& simulation) {
  return repeated([&simulation] { simulation.advance(); });
}

TimedWork stepping_alone(Simulation& simulation) {
  return [&simulation](long count) {
    const auto now = [] {
      timespec time{};
      clock_gettime(CLOCK_THREAD_CPUTIME_ID, &time);
      return static_cast<double>(time.tv_sec) + 1e-9 * static_cast<double>(time.tv_nsec);
    };
    const double start = now();
    simulation.advance(count);
    simulation.wait();
    return now() - start;
  };
}

TimedWork whole_run(const Problem& problem, const Execution& execution) {
  return [=](long count) {
    double seconds = 0;
    for (long i = 0; i < count; ++i) {
      Simulation simulation(problem, execution);
      seconds += stepping(simulation)(timeline(problem).steps());
    }
    return seconds;
  };
}

Problem example_problem(const std::string& name, const std::vector<std::string>& overrides) {
  return parse_configuration(example(name).text, name, overrides).problem;
}

Problem sized_problem(int modes, int points, std::vector<std::string> overrides) {
  overrides.push_back(fmt::format("species.electrons.modes={}", modes));
  overrides.push_back(fmt::format("space.points={}", points));
  return example_problem("nonlinear_landau", overrides);
}

void Report::add(const std::string& table, const std::string& row, const Figures& figures) {
  std::string record = fmt::format(R"({{"table": {}, "row": {})", cli::json_string(table), cli::json_string(row));
  fmt::print("{:<14} {:<44}", table, row);
  for (const auto& [name, value] : figures) {
    record += fmt::format(", {}: {}", cli::json_string(name),
                          std::isfinite(value) ? fmt::format("{:.6g}", value) : "null");
    fmt::print(" {}={:.3g}", name, value);
  }
  fmt::print("\n");
  std::fflush(stdout);
  records_.push_back(record + "}");
}

void Report::write(const std::string& path, const std::string& machine) const {
  fmt::output_file(path).print("{}", cli::results_as_json(machine, records_));
}

}  // namespace vlaskew::perf
