// The two ways in which a kernel reaches the hardware through Kokkos: a `RangePolicy` for independent threads, and
// a `TeamPolicy` with team scratch. Where the CPU tuning meets a serial Kokkos, it supplies the same with OpenMP.
#pragma once

#include <algorithm>

#include "kernels/backend/league.hpp"

#if VLASKEW_OPENMP_BESIDE_KOKKOS
#include "kernels/cpu/backend/openmp_launch.hpp"
#else

namespace vlaskew {

inline int host_threads() {
  return Kokkos::is_initialized() ? Kokkos::DefaultHostExecutionSpace().concurrency() : 1;
}

/// The largest team that this back end grants, up to `wanted`. A GPU's sums and scans need a power of two.
inline int granted_team_size(int wanted) {
  int threads = std::clamp(wanted, 1, largest_team);
  if (!VLASKEW_GPU) return std::min({threads, host_threads(), 64});
  while ((threads & (threads - 1)) != 0) --threads;
  return threads;
}

/// Without this hint, Kokkos copies large arguments to a buffer that each launch must wait for.
using ByValue = Kokkos::Experimental::WorkItemProperty::HintLightWeight_t;

/// Calls `body(i)` for every i below `count`, each on a thread of its own if there are that many.
template <class Body>
void launch_threads(const ExecutionSpace& space, const std::string& label, Index count, const Body& body) {
  using Policy = Kokkos::RangePolicy<ExecutionSpace, Kokkos::IndexType<Index>, Bounds<128, 0>, ByValue>;
  [[maybe_unused]] const LaunchLock lock{};
  Kokkos::parallel_for(label, Policy(space, 0, count), body);
}

using TeamMember = Kokkos::TeamPolicy<ExecutionSpace>::member_type;

/// A group of threads that can wait for each other. All of its members call `sum`, `sum_before` and `maximum`
/// together, and those do not order memory accesses: only `barrier` does.
struct Team {
  using Simd = double;
  const TeamMember& member;

  [[nodiscard]] KOKKOS_FORCEINLINE_FUNCTION int rank() const { return member.team_rank(); }
  [[nodiscard]] KOKKOS_FORCEINLINE_FUNCTION int size() const { return member.team_size(); }
  KOKKOS_FORCEINLINE_FUNCTION void barrier() const { member.team_barrier(); }
  [[nodiscard]] KOKKOS_FORCEINLINE_FUNCTION double sum(double value) const {
    member.team_reduce(Kokkos::Sum<double>(value));
    return value;
  }
  [[nodiscard]] KOKKOS_FORCEINLINE_FUNCTION double maximum(double value) const {
    member.team_reduce(Kokkos::Max<double>(value));
    return value;
  }
  [[nodiscard]] KOKKOS_FORCEINLINE_FUNCTION double sum_before(double value) const {
    // A scan reuses the shared memory of the scan or reduction before it.
    barrier();
    value = member.team_scan(value);
    barrier();
    return value;
  }
};

/// Level 0 is a GPU's shared memory. A CPU's back ends allow less than `most_shared_scratch` at that level.
inline constexpr int scratch_level = VLASKEW_GPU ? 0 : 1;

template <bool may_pool, class Body>
struct TeamBody {
  Body body;
  League league;
  KOKKOS_FORCEINLINE_FUNCTION void operator()(const TeamMember& member) const {
    double* scratch = nullptr;
    if (may_pool && league.pool != nullptr) {
      scratch = league.pool + member.league_rank() * league.scratch;
    } else {
      const auto& memory = VLASKEW_GPU ? member.team_shmem() : member.team_scratch(int{scratch_level});
      scratch = static_cast<double*>(memory.get_shmem_aligned(0, 16));
#ifdef __CUDA_ARCH__
      __builtin_assume(__isShared(scratch));
#endif
    }
    body(Team{member}, member.league_rank(), scratch);
  }
};

/// Calls `body(team, i, scratch)` from every thread of each team i.
template <class LaunchBounds, bool may_pool, class Body>
void launch_teams(const ExecutionSpace& space, const std::string& label, const League& league, const Body& body) {
  Kokkos::TeamPolicy<ExecutionSpace, LaunchBounds, ByValue> policy(space, static_cast<int>(league.teams),
                                                                   league.team_size);
  if (league.pool == nullptr)
    policy.set_scratch_size(scratch_level, Kokkos::PerTeam((league.scratch + 2) * sizeof(double)));
  [[maybe_unused]] const LaunchLock lock{};
  Kokkos::parallel_for(label, policy, TeamBody<may_pool, Body>{body, league});
}

}  // namespace vlaskew

#endif
