// The few calls of CUDA's or HIP's runtime that Kokkos does not wrap. None needs Kokkos to have started.
#pragma once

#include <cstddef>
#include <optional>
#include <string>

namespace vlaskew::gpu {

/// Why a GPU build can use no card here; empty if it can, and in a CPU build.
std::string why_unusable();

struct Card {
  std::string name;
  std::string identity;  ///< differs between the cards of one machine, and between the instances of a divided one
};
/// The card that this process uses, if any.
std::optional<Card> current_card();
std::optional<std::size_t> free_bytes();

/// Memory from outside the stream-ordered pool. Throws `std::bad_alloc`.
void* allocate(std::size_t bytes);
void free(void* block);

}  // namespace vlaskew::gpu
