// How MPI ranks use their GPUs.
#pragma once

#include <optional>
#include <string>
#include <vector>

namespace vlaskew::cli {

/// Whether messages go straight from a GPU's memory, and why.
struct GpuTransport {
  bool is_direct;
  std::string reason;
};

/// `library` is MPI's name for itself, and `answer` its reply to whether it can reach the GPU, if it has a query.
GpuTransport choose_gpu_transport(const std::string& library, std::optional<bool> answer);

/// From the `BuildInfo::card_identity` of each rank; empty if all have cards of their own.
std::string warning_of_shared_cards(std::vector<std::string> cards);

}  // namespace vlaskew::cli
