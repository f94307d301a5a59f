#include <fmt/format.h>
#include <unistd.h>

#include "initial/start.hpp"
#include "solver/engine/engine.hpp"
#include "vlaskew/errors.hpp"

namespace vlaskew {
namespace {

struct Needs {
  double device;
  double host;  ///< beside the engine: a checkpoint, maps, tables while they are made, and pinned memory
};

Needs needs_of(const Problem& problem, Ranks* ranks = nullptr) {
  const auto points = static_cast<double>(Partition(axes_of(problem.space), ranks).own_count());
  double modes = 0;
  double longest = 0;
  for (const Species& species : problem.species) {
    modes += static_cast<double>(mode_count(species));
    for (const VelocityAxis& axis : axes_of(species)) longest = larger<double>(longest, axis.modes);
  }
  const Family family = traits_of(problem.time.integrator).family;
  const double stages = problem.time.integrator == Integrator::gauss6   ? 3
                        : problem.time.integrator == Integrator::gauss4 ? 2
                                                                        : 1;
  const double state = sizeof(double) * modes * points;
  const double copies = 1 + (family == Family::gauss_legendre ? stages * problem.solver.history : 0);
  const double maps =
      sizeof(double) * points * 16 * velocity_dimensions(problem) * static_cast<double>(problem.species.size());
  const double host = copies * state + maps + (family == Family::splitting ? 20 * longest * longest : 0);
  // Far beyond any machine, where counting bytes could overflow.
  if (state > 0x1p44) return {(2 + copies) * state, host};
  // The stiffness is not known before the initial state is, so room is left for the preconditioner.
  const Engine dry(problem, {Shape::automatic, 0, 0, ranks}, 1000, {}, true);
  return {static_cast<double>(dry.device.bytes_needed()),
          host + static_cast<double>(dry.device.pinned_bytes_needed())};
}

void require_room(double needed, std::size_t available, const char* kind, const std::string& who_needs) {
  if (needed <= static_cast<double>(available)) return;
  throw InputError(fmt::format(
      "{} about {:.3g} GB of {}, but only {:.3g} GB are available; lower space.points or the species' modes",
      who_needs, needed / 1e9, kind, static_cast<double>(available) / 1e9));
}

void require_room(const Needs& needs, double times, const std::string& who_needs) {
  if (!VLASKEW_GPU)
    return require_room(times * (needs.device + needs.host), available_memory(), "memory", who_needs);
  require_room(times * needs.device, available_memory(), "the GPU's memory", who_needs);
  require_room(times * needs.host, available_host_memory(), "the host's memory", who_needs);
}

}  // namespace

std::size_t memory_estimate(const Problem& problem) {
  const Needs needs = needs_of(problem);
  return static_cast<std::size_t>(smaller(needs.device + (VLASKEW_GPU ? 0 : needs.host), 0x1p63));
}

void require_memory(const Problem& problem, std::size_t count) {
  require_room(needs_of(problem), static_cast<double>(count),
               count == 1 ? "the problem needs" : fmt::format("{} runs at once need", count));
}

void require_memory_on(Ranks* ranks, const Problem& problem) {
  if (if_several(ranks) == nullptr) return require_memory(problem);
  fail_together(ranks, [&] {
    const Needs needs = needs_of(problem, ranks);
    require_room(needs, 1, "each rank needs");
    // A process' limits may be its own, or shared; the machine's memory is shared for certain.
    require_room(ranks->on_this_machine() * (needs.host + (VLASKEW_GPU ? 0 : needs.device)),
                 sysconf(_SC_PHYS_PAGES) * sysconf(_SC_PAGESIZE), "memory",
                 fmt::format("the {} ranks on one machine need", ranks->on_this_machine()));
  });
}

}  // namespace vlaskew
