// MPI, over which `vlaskew scan` shares its members, and `run` and `resume` their points. A build has either
// ranks_mpi.cpp or ranks_none.cpp.
#pragma once

#include <cstdlib>
#include <memory>

#include "cli/gpu_ranks.hpp"
#include "vlaskew/ranks.hpp"
#include "vlaskew/scan.hpp"

namespace vlaskew::cli {

/// All processes that the launcher started.
class World : public WorkQueue, public Ranks {
 public:
  /// Needs a `Runtime`: some MPIs know only once the GPU has been started.
  [[nodiscard]] virtual GpuTransport gpu_transport() const = 0;
};

bool has_mpi();

/// Starts MPI for as long as the world lives. Gives null unless a launcher started this process as one of several.
/// Throws an `InputError` if they cannot reach each other.
std::unique_ptr<World> join_ranks();

/// How many processes a launcher says that it started with this one; 0 if it does not say.
inline long launched_processes() {
  for (const char* size : {"OMPI_COMM_WORLD_SIZE", "PMI_SIZE", "SLURM_STEP_NUM_TASKS"}) {
    if (const char* value = std::getenv(size)) return std::strtol(value, nullptr, 10);
  }
  return 0;
}

/// Whether the user says that each process has a file of its own.
inline bool are_independent() { return std::getenv("VLASKEW_INDEPENDENT") != nullptr; }

/// Starting MPI takes time, and fails on some login nodes, so it is done only where a launcher has left its mark.
inline bool launched_with_others() {
  if (launched_processes() > 0) return launched_processes() > 1;
  return std::getenv("PMIX_RANK") != nullptr || std::getenv("PMI_RANK") != nullptr;
}

}  // namespace vlaskew::cli
