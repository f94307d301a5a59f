// The ways in which work reaches the hardware: independent threads, and teams. Where Kokkos has no threaded back
// end, the same functors are spread with OpenMP.
#pragma once

#include <algorithm>
#include <string>

#include "kernels/backend/lanes.hpp"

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

inline constexpr int largest_team = 256;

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
  using Real = double;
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
template <class Body>
void launch_teams(const ExecutionSpace& space, const std::string& label, const League& league, const Body& body) {
  Kokkos::parallel_for(label, Kokkos::RangePolicy<ExecutionSpace>(space, 0, 1), [&](int /*once*/) {
    double shared[largest_team];
#pragma omp parallel num_threads(std::clamp(league.team_size, 1, largest_team))
    for (Index i = 0; i < league.teams; ++i) {
      body(Team{omp_get_thread_num(), omp_get_num_threads(), shared}, i, league.pool + i * league.scratch);
    }
  });
}

#else

using TeamPolicy = Kokkos::TeamPolicy<ExecutionSpace, Kokkos::LaunchBounds<largest_team, 1>>;

struct Team {
  using Real = double;
  const TeamPolicy::member_type& member;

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

template <class Body>
struct TeamBody {
  Body body;
  League league;
  KOKKOS_FORCEINLINE_FUNCTION void operator()(const TeamPolicy::member_type& member) const {
    double* scratch = league.pool + member.league_rank() * league.scratch;
    if (league.pool == nullptr && league.scratch > 0) {
      scratch = static_cast<double*>(member.team_scratch(0).get_shmem(league.scratch * sizeof(double)));
    }
    body(Team{member}, member.league_rank(), scratch);
  }
};

/// Calls `body(team, i, scratch)` from every thread of each team i.
template <class Body>
void launch_teams(const ExecutionSpace& space, const std::string& label, const League& league, const Body& body) {
  int threads = std::clamp(league.team_size, 1, VLASKEW_GPU ? largest_team : std::min(host_threads(), 64));
  // GPU scans need a power of two.
  while (VLASKEW_GPU && (threads & (threads - 1)) != 0) --threads;
  TeamPolicy policy(space, static_cast<int>(league.teams), threads);
  if (league.pool == nullptr) policy.set_scratch_size(0, Kokkos::PerTeam(league.scratch * sizeof(double)));
  Kokkos::parallel_for(label, policy, TeamBody<Body>{body, league});
}

#endif

}  // namespace vlaskew
