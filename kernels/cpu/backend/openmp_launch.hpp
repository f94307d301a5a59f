// What kernels/backend/launch.hpp offers, for a serial Kokkos, with OpenMP's threads. The threads start within a
// `parallel_for` of one item, so that Kokkos Tools still see each launch under its label.
#pragma once

#include <omp.h>

#include <algorithm>
#include <functional>

#include "kernels/backend/league.hpp"

namespace vlaskew {

inline int host_threads() { return omp_get_max_threads(); }

inline int granted_team_size(int wanted) {
  return omp_in_parallel() != 0 ? 1 : std::min(std::clamp(wanted, 1, largest_team), omp_get_thread_limit());
}

/// Calls `body(i)` for every i below `count`, on at most `threads`.
template <class Body>
void launch_on_openmp(const ExecutionSpace& space, const std::string& label, Index count, int threads,
                      const Body& body) {
  Kokkos::parallel_for(label, IndexRange(space, 0, 1), [&](Index /*once*/) {
#pragma omp parallel for schedule(static) num_threads(threads)
    for (Index i = 0; i < count; ++i) body(i);
  });
}

template <class Body>
void launch_threads(const ExecutionSpace& space, const std::string& label, Index count, const Body& body) {
  launch_on_openmp(space, label, count, count < 4096 ? 1 : host_threads(), body);
}

/// The threads of one OpenMP region. They take the teams of a league one after another.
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

}  // namespace vlaskew
