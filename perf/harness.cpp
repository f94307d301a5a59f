#include "harness.hpp"

#include <fmt/format.h>
#include <fmt/os.h>

#include <algorithm>
#include <chrono>
#include <cmath>

#include "simulation/engine.hpp"
#include "vlaskew/configuration.hpp"
#include "vlaskew/examples.hpp"

namespace vlaskew::perf {
namespace {

struct Sweep {
  static constexpr const char* label = "vlaskew::Perf::sweep";
  Vector y;
  double a;
  Vector x;

  template <class Real>
  KOKKOS_FORCEINLINE_FUNCTION void at(Index /*one*/, Index /*one*/, Index j) const {
    put(a * get<Real>(x, j), y, j);
  }
};

std::string quoted(std::string text) {
  std::replace_if(
      text.begin(), text.end(), [](char c) { return c == '"' || c == '\\' || (c >= 0 && c < ' '); }, ' ');
  return '"' + text + '"';
}

}  // namespace

double seconds_of(const std::function<void()>& work) {
  const auto start = std::chrono::steady_clock::now();
  work();
  return std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
}

Contender repeated(std::function<void()> work) {
  return [work = std::move(work)](long count) {
    return seconds_of([&] {
      for (long i = 0; i < count; ++i) work();
      Kokkos::fence();
    });
  };
}

Contender stepping(Simulation& simulation) {
  return repeated([&simulation] { simulation.advance(); });
}

Contender whole_run(const Problem& problem, const Execution& execution) {
  return [=](long count) {
    double seconds = 0;
    for (long i = 0; i < count; ++i) {
      Simulation simulation(problem, execution);
      seconds += stepping(simulation)(timeline(problem).steps());
    }
    return seconds;
  };
}

Contender sweep(const Problem& problem, const Execution& execution) {
  const auto device = std::make_shared<Device>(resolve(execution, problem), false);
  Index size = 0;
  const Domain domain(*device, problem.space);
  for (const Species& species : problem.species) size += domain.size_of(static_cast<Index>(mode_count(species)));
  const Sweep kernel{device->allocate<Vector>("vlaskew::Perf::y", size), 1.5,
                     device->allocate<Vector>("vlaskew::Perf::x", size)};
  return repeated([=] {
    device->for_each({1, 1, size}, kernel);
    device->submit();
  });
}

std::vector<double> race(const std::vector<Contender>& contenders, int rounds) {
  constexpr double turn = 0.02;
  std::vector<long> counts;
  std::vector<double> best;
  for (const Contender& contender : contenders) {
    long count = 1;
    double seconds = contender(count);
    while (seconds < turn) seconds = contender(count *= seconds < turn / 8 ? 8 : 2);
    counts.push_back(count);
    best.push_back(HUGE_VAL);
  }
  for (int round = 0; round < rounds; ++round) {
    for (std::size_t i = 0; i < contenders.size(); ++i) {
      // The outer cache takes some 30 ms to adapt to another pattern of reads, and a run keeps to one.
      if (counts[i] <= 8 && best[i] < 5 * turn) contenders[i](counts[i]);
      best[i] = std::min(best[i], contenders[i](counts[i]) / static_cast<double>(counts[i]));
    }
  }
  return best;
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
  std::string record = fmt::format(R"({{"table": {}, "row": {})", quoted(table), quoted(row));
  fmt::print("{:<14} {:<44}", table, row);
  for (const auto& [name, value] : figures) {
    record += fmt::format(", {}: {}", quoted(name), std::isfinite(value) ? fmt::format("{:.6g}", value) : "null");
    fmt::print(" {}={:.3g}", name, value);
  }
  fmt::print("\n");
  std::fflush(stdout);
  records_.push_back(record + "}");
}

void Report::write(const std::string& path, const std::string& machine) const {
  const BuildInfo build = build_info();
  fmt::output_file(path).print(
      "{{\n\"machine\": {},\n\"backend\": {},\n\"kokkos\": {},\n\"compiler\": {},\n\"threads\": {},\n"
      "\"results\": [\n{}\n]\n}}\n",
      quoted(machine), quoted(build.backend), quoted(build.kokkos_version), quoted(build.compiler), build.threads,
      fmt::join(records_, ",\n"));
}

}  // namespace vlaskew::perf
