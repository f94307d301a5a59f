// What the benchmarks share: their problems, processes and report.
#pragma once

#include <functional>
#include <string>
#include <utility>
#include <vector>

#include "app/benchmark/timing.hpp"

namespace vlaskew::perf {

using namespace timing;

using timing::sweep;
inline TimedWork sweep(const Problem& problem, const Execution& execution = {}) {
  return sweep(model_of(problem), execution);
}

inline constexpr Execution one_core{Shape::automatic, 1};

/// Times steps of the simulation, from the state that it is in.
TimedWork stepping(Simulation& simulation);
/// Likewise by this thread's own clock, which stands still while other processes run.
TimedWork stepping_alone(Simulation& simulation);
/// A whole run from the start, without its set-up.
TimedWork whole_run(const Problem& problem, const Execution& execution = {});

/// A shipped configuration, with overrides as for `--set`.
Problem example_problem(const std::string& name, const std::vector<std::string>& overrides = {});
/// Nonlinear Landau damping at any size.
Problem sized_problem(int modes, int points, std::vector<std::string> overrides = {});

/// A temporary folder, which is deleted with its files.
class Folder {
 public:
  Folder();
  ~Folder();
  Folder(const Folder&) = delete;
  Folder& operator=(const Folder&) = delete;
  [[nodiscard]] std::string operator/(const std::string& name) const { return path_ + "/" + name; }

 private:
  std::string path_;
};

/// Runs a shell command, and returns its peak resident bytes.
double run_command(const std::string& command);
/// What starts a program on so many ranks of one thread; empty in a build without MPI.
std::string launcher_of(int ranks);

class Report {
 public:
  using Figures = std::vector<std::pair<std::string, double>>;
  /// Also prints the row.
  void add(const std::string& table, const std::string& row, const Figures& figures);
  void write(const std::string& path, const std::string& machine) const;

 private:
  std::vector<std::string> records_;
};

void measure_kernels(Report& report);
void measure_steps(Report& report);
void measure_scaling(Report& report);
void measure_splitting(Report& report);
void measure_truncation(Report& report);
void measure_long_steps(Report& report);
void measure_accuracy(Report& report);
void measure_accuracy_on_plane(Report& report);
void measure_trust(Report& report);
void measure_start(Report& report);
void measure_program(Report& report);
void measure_dimensions(Report& report);
void measure_every_dimension(Report& report);
void measure_collisions(Report& report);
void measure_walls(Report& report);
void measure_ranks(Report& report);
void measure_traffic(Report& report);

}  // namespace vlaskew::perf
