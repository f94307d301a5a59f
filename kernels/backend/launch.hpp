// The ways in which work reaches the hardware: independent threads, and teams. Where Kokkos has no threaded back
// end, the same functors are spread with OpenMP.
#pragma once

#include <algorithm>
#include <string>

#include "kernels/backend/simd.hpp"

#if !VLASKEW_GPU
#include <omp.h>
#endif

namespace vlaskew {

#if VLASKEW_GPU || defined(KOKKOS_ENABLE_OPENMP) || defined(KOKKOS_ENABLE_THREADS)
#define VLASKEW_OPENMP_BESIDE_KOKKOS 0
#else
#define VLASKEW_OPENMP_BESIDE_KOKKOS 1
#endif
inline constexpr bool openmp_beside_kokkos = VLASKEW_OPENMP_BESIDE_KOKKOS != 0;

inline int host_threads() {
#if VLASKEW_OPENMP_BESIDE_KOKKOS
  return omp_get_max_threads();
#else
  return Kokkos::is_initialized() ? Kokkos::DefaultHostExecutionSpace().concurrency() : 1;
#endif
}

/// Kokkos wants a `std::string`; making one for each launch would allocate.
template <class Kernel>
const std::string& label_of() {
  static const std::string label = Kernel::label;
  return label;
}

using IndexRange = Kokkos::RangePolicy<ExecutionSpace, Kokkos::IndexType<Index>>;

/// Calls `body(i)` for every i of a range that starts at zero, on at most `threads` if Kokkos has none of its own.
template <class Body>
void launch(const IndexRange& range, const std::string& label, [[maybe_unused]] int threads, const Body& body) {
#if VLASKEW_OPENMP_BESIDE_KOKKOS
  const Index count = range.end();
  Kokkos::parallel_for(label, IndexRange(range.space(), 0, 1), [&](Index /*once*/) {
#pragma omp parallel for schedule(static) num_threads(threads)
    for (Index i = 0; i < count; ++i) body(i);
  });
#else
  Kokkos::parallel_for(label, range, body);
#endif
}

/// Leaves a thread at most this many registers, or any number for 0. HIP's second bound means something else.
template <int threads, int most_registers>
using Bounds = Kokkos::LaunchBounds<threads,
#ifdef KOKKOS_ENABLE_CUDA
                                    most_registers == 0 ? 1 : 65536 / (threads * larger(most_registers, 1))
#else
                                    1
#endif
                                    >;

/// Without this hint, Kokkos copies large arguments to a buffer that each launch must wait for.
using ByValue = Kokkos::Experimental::WorkItemProperty::HintLightWeight_t;

/// Calls `body(i)` for every i below `count`, each on a thread of its own if there are that many.
template <class Body>
void launch_threads(const ExecutionSpace& space, const std::string& label, Index count, const Body& body) {
#if VLASKEW_GPU
  using Policy = Kokkos::RangePolicy<ExecutionSpace, Kokkos::IndexType<Index>, Bounds<128, 0>, ByValue>;
  Kokkos::parallel_for(label, Policy(space, 0, count), body);
#else
  launch(IndexRange(space, 0, count), label, count < 4096 ? 1 : host_threads(), body);
#endif
}

inline constexpr int largest_team = 256;
inline constexpr Index largest_league = (Index{1} << 31) - 1;
/// The doubles that fit into a team's 48 KB of a GPU's shared memory, beside what Kokkos takes.
inline constexpr Index most_shared_scratch = 5800;

/// The largest team that this back end grants, up to `wanted`. A GPU's sums and scans need a power of two.
inline int granted_team_size(int wanted) {
  int threads = std::clamp(wanted, 1, largest_team);
#if VLASKEW_GPU
  while ((threads & (threads - 1)) != 0) --threads;
#elif VLASKEW_OPENMP_BESIDE_KOKKOS
  threads = omp_in_parallel() != 0 ? 1 : std::min(threads, omp_get_thread_limit());
#else
  threads = std::min({threads, host_threads(), 64});
#endif
  return threads;
}

/// The teams of one launch. Each has `scratch` doubles to itself: from `pool`, or else in a GPU's shared memory.
struct League {
  Index teams;
  int team_size;
  Index scratch = 0;
  double* pool = nullptr;
};

// A team is a group of threads that can wait for each other. All of its members call `sum`, `sum_before` and
// `maximum` together, and those do not order memory accesses: only `barrier` does.
#if VLASKEW_OPENMP_BESIDE_KOKKOS

struct Team {
  using Simd = double;
  int own_rank;
  int members;
  double* shared;

  [[nodiscard]] int rank() const { return own_rank; }
  [[nodiscard]] int size() const { return members; }
  static void barrier() {
#pragma omp barrier
  }
  [[nodiscard]] double sum(double value) const { return fold(members, 0, value, std::plus<>()); }
  [[nodiscard]] double sum_before(double value) const { return fold(own_rank, 0, value, std::plus<>()); }
  [[nodiscard]] double maximum(double value) const {
    return fold(members, value, value, [](double a, double b) { return larger(a, b); });
  }

 private:
  template <class Join>
  [[nodiscard]] double fold(int end, double total, double value, const Join& join) const {
    shared[own_rank] = value;
    barrier();
    for (int i = 0; i < end; ++i) total = join(total, shared[i]);
    barrier();
    return total;
  }
};

/// Calls `body(team, i, scratch)` from every thread of each team i.
template <class /*LaunchBounds*/, bool /*may_pool*/, class Body>
void launch_teams(const ExecutionSpace& space, const std::string& label, const League& league, const Body& body) {
  Kokkos::parallel_for(label, Kokkos::RangePolicy<ExecutionSpace>(space, 0, 1), [&](int /*once*/) {
    double shared[largest_team];
#pragma omp parallel num_threads(league.team_size)
    for (Index i = 0; i < league.teams; ++i) {
      body(Team{omp_get_thread_num(), omp_get_num_threads(), shared}, i, league.pool + i * league.scratch);
    }
  });
}

#else

using TeamMember = Kokkos::TeamPolicy<ExecutionSpace>::member_type;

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

template <bool may_pool, class Body>
struct TeamBody {
  Body body;
  League league;
  KOKKOS_FORCEINLINE_FUNCTION void operator()(const TeamMember& member) const {
    double* scratch = nullptr;
    if (!VLASKEW_GPU || (may_pool && league.pool != nullptr)) {
      scratch = league.pool + member.league_rank() * league.scratch;
    } else {
      scratch = static_cast<double*>(member.team_shmem().get_shmem_aligned(0, 16));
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
  if (VLASKEW_GPU && league.pool == nullptr)
    policy.set_scratch_size(0, Kokkos::PerTeam((league.scratch + 2) * sizeof(double)));
  Kokkos::parallel_for(label, policy, TeamBody<may_pool, Body>{body, league});
}

#endif

}  // namespace vlaskew
