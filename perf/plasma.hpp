// A plasma of any size and dimensions, for the benchmarks.
#pragma once

#include <fmt/format.h>

#include "vlaskew/configuration.hpp"

namespace vlaskew::perf {

/// A weak wave at order 4. Under Maxwell it has a magnetic field.
struct Plasma {
  std::vector<int> points, modes;
  bool maxwell = false;

  [[nodiscard]] std::string text(const std::string& integrator) const {
    return fmt::format(
        "[space]\nlength = [{}]\npoints = [{}]\norder = 4\n[velocity]\ndimensions = {}\n"
        "[time]\nstep = 0.002\nend = 0.006\nintegrator = '{}'\n"
        "[species.electrons]\ncharge = -1\nmass = 1\nthermal_speed = 1\nmodes = [{}]\n"
        "perturbation = {{ amplitude = 0.01, mode = [{}] }}\n{}",
        fmt::join(std::vector<int>(points.size(), 100), ","), fmt::join(points, ","), modes.size(), integrator,
        fmt::join(modes, ","), fmt::join(std::vector<int>(points.size(), 1), ","),
        maxwell ? "[field]\nmodel = 'maxwell'\nlight_speed = 10\ninitial_magnetic = [0, 0, 1]\n" : "");
  }
  [[nodiscard]] Problem problem() const { return parse_configuration(text("rk4"), name(), {}).problem; }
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

}  // namespace vlaskew::perf
