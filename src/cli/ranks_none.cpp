#include "cli/ranks.hpp"
#include "vlaskew/errors.hpp"

namespace vlaskew::cli {

bool has_mpi() { return false; }

std::unique_ptr<World> join_ranks() {
  if (launched_with_others() && !are_independent()) {
    throw InputError(
        "this vlaskew was built without MPI, so several ranks cannot share its work; start it as one process, "
        "which uses every core. If each has a file of its own, set VLASKEW_INDEPENDENT=1");
  }
  return nullptr;
}

}  // namespace vlaskew::cli
