#include "cli/report.hpp"

#include <fmt/core.h>

#include <cstdlib>
#include <iostream>

#include "cli/durations.hpp"

namespace vlaskew::cli {

// Through `cout`, which does not throw if the terminal has gone.
void print_summary(const std::string& path, const RunSummary& summary) {
  std::cout << fmt::format("{}: {} at t = {:g}\n", path, to_string(summary.status), summary.time);
  if (!summary.failure.empty()) std::cout << fmt::format("  cause      {}\n", summary.failure);
  std::cout << fmt::format("  steps      {}, in {}\n", summary.steps, format_duration(summary.step_seconds));
  std::cout << fmt::format("  output     {} rows, {}{} snapshots\n", summary.rows,
                           summary.maps != summary.rows ? fmt::format("{} maps, ", summary.maps) : "",
                           summary.snapshots);
  std::cout << fmt::format(
      "  drift      particles {:.1e} (relative), {}energy {:.1e} (relative)\n", summary.particles_drift,
      summary.gauss_error ? "" : fmt::format("momentum {:.1e}, ", summary.momentum_drift), summary.energy_drift);
  if (summary.gauss_error)
    std::cout << fmt::format("  Gauss      div E - rho at most {:.1e}\n", *summary.gauss_error);
}

Exit report_end(const Arguments& arguments, Monitor& monitor, const std::string& path, const RunSummary& summary) {
  monitor.clear_bar();
  if (summary.stopped_in_setup) {
    std::cerr << fmt::format("Stopped{} during the set-up. Nothing was written; the same command tries again.\n",
                             monitor.stop_cause());
    return Exit::stopped;
  }
  if (!arguments.quiet) print_summary(path, summary);
  if (summary.status == Status::interrupted) {
    std::fflush(stdout);
    std::cerr << fmt::format("Stopped{} at t = {:g}. Continue with: vlaskew resume {}\n", monitor.stop_cause(),
                             summary.time, shell_word(path));
    return Exit::stopped;
  }
  // ./run keeps a Python environment of its own, and says so.
  const char* plot = std::getenv("VLASKEW_PLOT_COMMAND");
  if (!arguments.quiet) {
    fmt::print("Plot it with: {} {} -o figure.png\n", plot != nullptr ? plot : "vlaskew plot", shell_word(path));
  }
  return Exit::done;
}

}  // namespace vlaskew::cli
