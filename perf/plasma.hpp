// A plasma of any size and dimensions, for the benchmarks.
#pragma once

#include <fmt/format.h>

#include "harness.hpp"
#include "vlaskew/configuration.hpp"

namespace vlaskew::perf {

/// A weak wave at order 4, with points a Debye length apart. Under Maxwell it has a magnetic field.
struct Plasma {
  std::vector<int> points, modes;
  bool maxwell = false;

  [[nodiscard]] std::string text(const std::string& integrator) const {
    return fmt::format(
        "[space]\nlength = [{}]\npoints = [{}]\norder = 4\n[velocity]\ndimensions = {}\n"
        "[time]\nstep = 0.002\nend = 0.006\nintegrator = '{}'\n"
        "[species.electrons]\ncharge = -1\nmass = 1\nthermal_speed = 1\nmodes = [{}]\n"
        "perturbation = {{ amplitude = 0.01, mode = [{}] }}\n{}",
        fmt::join(points, ","), fmt::join(points, ","), modes.size(), integrator, fmt::join(modes, ","),
        fmt::join(std::vector<int>(points.size(), 1), ","),
        maxwell ? "[field]\nmodel = 'maxwell'\nlight_speed = 10\ninitial_magnetic = [0, 0, 1]\n" : "");
  }
  [[nodiscard]] Problem problem(const std::string& integrator = "rk4") const {
    return parse_configuration(text(integrator), name(), {}).problem;
  }
  [[nodiscard]] std::string name() const {
    return fmt::format("{} by {}{}", fmt::join(points, "x"), fmt::join(modes, "x"), maxwell ? ", Maxwell" : "");
  }
  [[nodiscard]] double bytes() const {
    double size = sizeof(double);
    for (const int count : points) size *= count;
    for (const int count : modes) size *= count;
    return size;
  }
};

struct ProgramRun {
  double step_seconds;  ///< of one step
  double peak_bytes;
};

/// In processes of its own, which `launcher` starts.
ProgramRun run_plasma(const Folder& folder, const Plasma& plasma, const std::string& integrator, int steps,
                      const std::string& launcher);

}  // namespace vlaskew::perf
