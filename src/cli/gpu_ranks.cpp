#include "cli/gpu_ranks.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cstdlib>

namespace vlaskew::cli {

GpuTransport choose_gpu_transport(const std::string& library, std::optional<bool> answer) {
  if (const char* const wish = std::getenv("VLASKEW_GPU_AWARE_MPI"))
    return {std::string(wish) == "1", fmt::format("VLASKEW_GPU_AWARE_MPI is {}", wish)};
  // Cray's MPICH takes this as its switch. To any other MPI it means nothing, and a module may have left it set.
  if (library.find("CRAY") != std::string::npos) {
    const char* const enabled = std::getenv("MPICH_GPU_SUPPORT_ENABLED");
    const bool is_on = enabled != nullptr && std::string(enabled) == "1";
    return {is_on, fmt::format("Cray MPICH's MPICH_GPU_SUPPORT_ENABLED is {}1", is_on ? "" : "not ")};
  }
  if (answer) return {*answer, fmt::format("this MPI says that it {} reach the GPU", *answer ? "can" : "cannot")};
  return {false, "this MPI does not say whether it can reach the GPU; if it can, set VLASKEW_GPU_AWARE_MPI=1"};
}

std::string warning_of_shared_cards(std::vector<std::string> cards) {
  const std::size_t ranks = cards.size();
  std::sort(cards.begin(), cards.end());
  cards.erase(std::unique(cards.begin(), cards.end()), cards.end());
  if (cards.size() == ranks) return {};
  return fmt::format(
      "{} ranks share {} GPU{}, and so take turns on {}; start one rank for each GPU, and let each see "
      "its own (docs/gpus.md)",
      ranks, cards.size(), cards.size() == 1 ? "" : "s", cards.size() == 1 ? "it" : "them");
}

}  // namespace vlaskew::cli
