#include "cli/commands/report.hpp"

#include <fmt/format.h>

#include <cstdlib>
#include <iostream>

#include "cli/streams.hpp"
#include "config/stored.hpp"
#include "ranks/collective.hpp"
#include "vlaskew/axes.hpp"
#include "vlaskew/errors.hpp"
#include "vlaskew/messages.hpp"
#include "vlaskew/units.hpp"

namespace vlaskew::cli {
namespace {

void print_estimate(const RunSummary& summary, const ErrorEstimate& estimate) {
  std::cout << fmt::format("  error      {:.1e} of {}, estimated; {:g} was asked for\n", estimate.error,
                           error_scale_name(estimate), estimate.accuracy);
  if (estimate.error > estimate.accuracy)
    std::cout << fmt::format("             that holds until t = {:.4g}\n", estimate.holds_until);
  if (summary.below_error_from)
    std::cout << fmt::format("             the signal lies below the error from t = {:.4g}\n",
                             *summary.below_error_from);
  if (!estimate.limit.empty()) std::cout << fmt::format("  limit      {}\n", estimate.limit);
}

void print_fit(const std::string& path) try {
  const std::optional<FittedWave> wave = fitted_wave(path);
  if (!wave) return;
  const Fit& fit = wave->fit;
  std::cout << fmt::format("  wave       frequency {:.5g}, growth rate {:.4g}, fitted to its linear phase\n",
                           fit.frequency, fit.growth_rate);
  const Problem problem = config::stored_configuration(path).problem;
  if (problem.units) {
    const double unit = scales_of(*problem.units).plasma_frequency;
    std::cout << fmt::format("             in SI, {:.5g} rad/s and {:.4g} 1/s\n", unit * fit.frequency,
                             unit * fit.growth_rate);
  }
  const std::array<int, 3> mode = wave->name.mode.value_or(std::array<int, 3>{});
  std::cout << fmt::format("             it is mode {} of {}\n",
                           fmt::join(mode.data(), mode.data() + space_dimensions(problem), ", "),
                           wave->name.variable);
} catch (const InputError&) {
  // The file cannot say which wave was excited, as when that was given as code.
  return;
}

/// Such as " (0.004 s)"; empty for a run without [units].
std::string time_in_si(const std::string& path, double time) try {
  const std::optional<Units> units = config::stored_configuration(path).problem.units;
  return units ? fmt::format(" ({:g} s)", time / scales_of(*units).plasma_frequency) : "";
} catch (const InputError&) {
  return "";
}

}  // namespace

// The files of release 0.1 do not say what was compared.
std::string error_scale_name(const ErrorEstimate& estimate) {
  if (estimate.compared.empty() || estimate.compared == "field_energy") return "the field energy's peak";
  if (estimate.compared == "wave") return "the wave's frequency and rate";
  return estimate.compared == "density_variance" ? "the density variance's peak"
                                                 : "the peak of " + estimate.compared;
}

// It prints through `cout`, which does not throw if the terminal has gone.
void print_summary(const std::string& path, const RunSummary& summary) {
  std::cout << fmt::format("{}: {} at t = {:g}{}\n", path, to_string(summary.status), summary.time,
                           time_in_si(path, summary.time));
  if (!summary.failure.empty()) std::cout << fmt::format("  cause      {}\n", summary.failure);
  std::cout << fmt::format("  steps      {}, in {}\n", summary.steps, format_duration(summary.step_seconds));
  std::cout << fmt::format("  output     {} rows, {}{} snapshots\n", summary.rows,
                           summary.maps != summary.rows ? fmt::format("{} maps, ", summary.maps) : "",
                           summary.snapshots);
  std::cout << fmt::format(
      "  drift      particles {:.1e} (relative), {}energy {:.1e} (relative)\n", summary.particles_drift,
      summary.gauss_error || summary.has_walls ? "" : fmt::format("momentum {:.1e}, ", summary.momentum_drift),
      summary.energy_drift);
  if (summary.gauss_error.value_or(0) > 0)
    std::cout << fmt::format("  Gauss      div E - rho at most {:.1e}\n", *summary.gauss_error);
  if (const auto& added = summary.corrections) {
    std::cout << fmt::format(
        "  correction particles {:.1e} (relative), momentum {:.1e}, energy {:.1e} (relative), by "
        "conservation.exact\n",
        added->particles, added->momentum, added->energy);
  }
  if (summary.estimate) print_estimate(summary, *summary.estimate);
  if (summary.status == Status::complete) print_fit(path);
}

namespace {

Exit print_end(const Arguments& arguments, const std::string& cause, const std::string& path,
               const RunSummary& summary) {
  if (summary.stopped_in_setup) {
    std::cerr << fmt::format("Stopped{} during the set-up. Nothing was written; the same command tries again.\n",
                             cause);
    return Exit::stopped;
  }
  if (!arguments.quiet) print_summary(path, summary);
  if (summary.status == Status::interrupted) {
    std::fflush(stdout);
    if (summary.searching) {
      const auto& estimate = summary.estimate;
      std::cerr << fmt::format(
          "Stopped{} before the accuracy was reached. The file holds {}. Continue with: vlaskew resume {}\n", cause,
          estimate ? fmt::format(
                         "the best run so far, whose estimated error is {:.1e}; the answer holds until t = {:.4g}",
                         estimate->error, estimate->holds_until)
                   : "a first run, whose error is not yet known",
          shell_word(path));
      return Exit::stopped;
    }
    std::cerr << fmt::format("Stopped{} at t = {:g}. Continue with: vlaskew resume {}\n", cause, summary.time,
                             shell_word(path));
    return Exit::stopped;
  }
  // ./run keeps a Python environment of its own, and says so.
  const char* plot = std::getenv("VLASKEW_PLOT_COMMAND");
  if (!arguments.quiet) {
    fmt::print("Plot it with: {} {} -o figure.png\n", plot != nullptr ? plot : "vlaskew plot", shell_word(path));
  }
  return Exit::done;
}

}  // namespace

Exit report_end(const Arguments& arguments, Console& console, const std::string& path, const RunSummary& summary) {
  console.clear_bar();
  const std::string cause = first_text(arguments.ranks, console.stop_cause());
  Exit status = Exit::done;
  on_leader(arguments.ranks, [&] {
    status = print_end(arguments, cause, path, summary);
    if (status != Exit::stopped) flush_output();
  });
  return from_each(arguments.ranks, status).front();
}

}  // namespace vlaskew::cli
