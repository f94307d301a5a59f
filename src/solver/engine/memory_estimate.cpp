#include "solver/engine/memory_estimate.hpp"

#include <fmt/format.h>
#include <unistd.h>

#include "solver/engine/engine.hpp"
#include "vlaskew/errors.hpp"

namespace vlaskew {
namespace {

struct Needs {
  double device;
  double host;  ///< beside the engine: a checkpoint, maps, tables while they are made, and pinned memory
};

Needs needs_of(const Model& model, Ranks* ranks = nullptr) {
  const auto points = static_cast<double>(Partition(model.space.axes, ranks).own_count());
  double modes = 0, in_boxes = 0;
  double longest = 0;
  for (const Model::Species& species : model.species) {
    modes += static_cast<double>(species.kept_modes());
    if (species.by_degree()) in_boxes += static_cast<double>(species.mode_count());
    for (const VelocityAxis& axis : species.axes) longest = larger<double>(longest, axis.modes);
  }
  const double state = sizeof(double) * modes * points;
  const double copies = 1 + model.integrator().implicit_stages * model.solver.history;
  const double maps =
      sizeof(double) * points * 16 * model.velocity_dimensions() * static_cast<double>(model.species.size());
  const double host = copies * state + sizeof(double) * in_boxes * points + maps +
                      (model.integrator().splits() ? 20 * longest * longest : 0);
  // Far beyond any machine, where counting bytes could overflow.
  if (state > 0x1p44) return {(2 + copies) * state, host};
  // The stiffness is not known before the initial state is, so room is left for the preconditioner.
  const Engine dry(model, {Shape::automatic, 0, 0, ranks}, 1000, {}, true);
  return {static_cast<double>(dry.device.bytes_needed()),
          host + static_cast<double>(dry.device.pinned_bytes_needed())};
}

void require_room(double needed, std::size_t available, const char* kind, const std::string& who_needs) {
  if (needed <= static_cast<double>(available)) return;
  throw InputError(Notice{
      Notice::Kind::out_of_memory,
      {},
      fmt::format(
          "{} about {:.3g} GB of {}, but only {:.3g} GB are available; lower space.points or the species' modes",
          who_needs, needed / 1e9, kind, static_cast<double>(available) / 1e9)});
}

void require_room(const Needs& needs, double times, const std::string& who_needs) {
  if (!VLASKEW_GPU)
    return require_room(times * (needs.device + needs.host), available_memory(), "memory", who_needs);
  require_room(times * needs.device, available_memory(), "the GPU's memory", who_needs);
  require_room(times * needs.host, available_host_memory(), "the host's memory", who_needs);
}

}  // namespace

std::size_t memory_estimate(const Model& model) {
  const Needs needs = needs_of(model);
  return static_cast<std::size_t>(smaller(needs.device + (VLASKEW_GPU ? 0 : needs.host), 0x1p63));
}

void require_memory(const Model& model, std::size_t count) {
  require_room(needs_of(model), static_cast<double>(count),
               count == 1 ? "the problem needs" : fmt::format("{} runs at once need", count));
}

std::size_t memory_estimate(const Problem& problem) { return memory_estimate(model_of(problem)); }
void require_memory(const Problem& problem, std::size_t count) { require_memory(model_of(problem), count); }

void require_memory_on(Ranks* ranks, const Model& model) {
  if (if_several(ranks) == nullptr) return require_memory(model);
  fail_together(ranks, [&] {
    const Needs needs = needs_of(model, ranks);
    require_room(needs, 1, "each rank needs");
    // A process' limits may be its own, or shared; the machine's memory is shared for certain.
    require_room(ranks->on_this_machine() * (needs.host + (VLASKEW_GPU ? 0 : needs.device)),
                 sysconf(_SC_PHYS_PAGES) * sysconf(_SC_PAGESIZE), "memory",
                 fmt::format("the {} ranks on one machine need", ranks->on_this_machine()));
  });
}

}  // namespace vlaskew
