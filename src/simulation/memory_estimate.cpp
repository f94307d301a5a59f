#include <fmt/format.h>

#include "simulation/engine.hpp"
#include "vlaskew/errors.hpp"

namespace vlaskew {
namespace {

struct Needs {
  double device;
  double host;  ///< beside the engine: a checkpoint, maps, and tables while they are made
};

Needs needs_of(const Problem& problem) {
  const auto points = static_cast<double>(point_count(axes_of(problem.space)));
  double modes = 0;
  double longest = 0;
  for (const Species& species : problem.species) {
    modes += static_cast<double>(mode_count(species));
    for (const VelocityAxis& axis : axes_of(species)) longest = larger<double>(longest, axis.modes);
  }
  const Family family = family_of(problem.time.integrator);
  const double stages = problem.time.integrator == Integrator::gauss6   ? 3
                        : problem.time.integrator == Integrator::gauss4 ? 2
                                                                        : 1;
  const double state = sizeof(double) * modes * points;
  const double copies = 1 + (family == Family::implicit ? stages * problem.solver.history : 0);
  const double maps =
      sizeof(double) * points * 16 * velocity_dimensions(problem) * static_cast<double>(problem.species.size());
  const double host = copies * state + maps + (family == Family::splitting ? 20 * longest * longest : 0);
  // Far beyond any machine, where counting bytes could overflow.
  if (state > 0x1p44) return {(2 + copies) * state, host};
  // The stiffness is not known before the initial state is, so room is left for the preconditioner.
  const Engine dry(problem, {}, 1000, {}, true);
  return {static_cast<double>(dry.device.bytes_needed()), host};
}

void require_room(double needed, std::size_t available, const char* kind, std::size_t count) {
  if (needed <= static_cast<double>(available)) return;
  throw InputError(fmt::format(
      "{} about {:.3g} GB of {}, but only {:.3g} GB are available; lower space.points or the species' modes",
      count == 1 ? "the problem needs" : fmt::format("{} runs at once need", count), needed / 1e9, kind,
      static_cast<double>(available) / 1e9));
}

}  // namespace

std::size_t memory_estimate(const Problem& problem) {
  const Needs needs = needs_of(problem);
  return static_cast<std::size_t>(smaller(needs.device + (VLASKEW_GPU ? 0 : needs.host), 0x1p63));
}

void require_memory(const Problem& problem, std::size_t count) {
  const Needs needs = needs_of(problem);
  const auto runs = static_cast<double>(count);
  if (!VLASKEW_GPU) return require_room(runs * (needs.device + needs.host), available_memory(), "memory", count);
  require_room(runs * needs.device, available_memory(), "the GPU's memory", count);
  require_room(runs * needs.host, available_host_memory(), "the host's memory", count);
}

}  // namespace vlaskew
