// What describes a launch: its label, its bounds, and the league of its teams.
#pragma once

#include <mutex>
#include <string>

#include "kernels/backend/numbers.hpp"

namespace vlaskew {

/// Kokkos wants a `std::string`; making one for each launch would allocate.
template <class Kernel>
const std::string& label_of() {
  static const std::string label = Kernel::label;
  return label;
}

using IndexRange = Kokkos::RangePolicy<ExecutionSpace, Kokkos::IndexType<Index>>;

/// Launch bounds that leave each thread at most `most_registers`, or any number for 0. Only CUDA gets that limit,
/// since HIP's second bound means something else.
template <int threads, int most_registers>
using Bounds = Kokkos::LaunchBounds<threads,
#ifdef KOKKOS_ENABLE_CUDA
                                    most_registers == 0 ? 1 : 65536 / (threads * larger(most_registers, 1))
#else
                                    1
#endif
                                    >;

inline constexpr int largest_team = 256;
inline constexpr Index largest_league = (Index{1} << 31) - 1;
/// The doubles that fit into a team's 48 KB of a GPU's shared memory, beside what Kokkos takes.
inline constexpr Index most_shared_scratch = 5800;

/// The teams of one launch. Each has `scratch` doubles to itself: from `pool` in global memory if that is given,
/// and else from Kokkos's team scratch.
struct League {
  Index teams;
  int team_size;
  Index scratch = 0;
  double* pool = nullptr;
};

/// Held during a launch. Simulations may run on several host threads, but the teams of a CPU back end of Kokkos
/// share one buffer. The vector shape of the CPU tuning launches nothing on one thread, and a GPU needs no lock.
class LaunchLock {
#if !VLASKEW_GPU && !VLASKEW_CPU_TUNING
  static inline std::mutex mutex_;
  std::lock_guard<std::mutex> guard_{mutex_};
#endif
};

}  // namespace vlaskew
