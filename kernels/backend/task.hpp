// A kernel with the box that it is to run over, and the launch of one such task with its arguments by value.
#pragma once

#include "kernels/backend/executor.hpp"
#include "kernels/backend/team.hpp"

namespace vlaskew {

/// What a kernel is to run over.
struct LaunchHeader {
  Box box;
  const int* gate;           ///< if given, the kernel does nothing unless this flag is set when its turn comes
  char* payload;             ///< the data of a queued transfer, in device memory
  bool has_scratch = false;  ///< a team then needs a barrier before it takes another item

  [[nodiscard]] KOKKOS_FORCEINLINE_FUNCTION bool gated_off() const { return gate != nullptr && *gate == 0; }
};

template <class Kernel>
struct alignas(16) Task {
  LaunchHeader header;
  Kernel kernel;
};

/// A kernel for teams may declare `most_threads` in a team and `most_registers` for each, so that more of them
/// share a multiprocessor. 0 registers means any number.
template <class Kernel, class = void>
struct BoundsOf {
  using Type = Bounds<largest_team, 0>;
};
template <class Kernel>
struct BoundsOf<Kernel, std::void_t<decltype(Kernel::most_registers)>> {
  using Type = Bounds<Kernel::most_threads, Kernel::most_registers>;
};

/// A kernel whose scratch can exceed `most_shared_scratch` must declare `scratch_may_be_global`.
template <class Kernel, class = void>
inline constexpr bool scratch_may_be_global = false;
template <class Kernel>
inline constexpr bool scratch_may_be_global<Kernel, std::void_t<decltype(Kernel::scratch_may_be_global)>> = true;

/// Calls `body(a, b, c)` with the indices of item i of a box.
template <class Body>
KOKKOS_FORCEINLINE_FUNCTION void at_item(const Box& box, Index i, const Body& body) {
  Index outer = 0, row = 0;
  if (i >= box.inner) {
    row = i / box.inner;
    if (row >= box.middle) outer = row / box.middle;
  }
  body(outer, row - outer * box.middle, i - row * box.inner);
}

// A CPU compiles each `run_item` once for a kernel, whether it is launched alone or in a batch.

/// One thread's item. Neighbouring threads touch neighbouring addresses.
template <class Kernel>
VLASKEW_OUTLINED void run_item(const Task<Kernel>& task, Index i) {
  at_item(task.header.box, i, [&](Index a, Index b, Index j) {
    if constexpr (std::is_invocable_v<Kernel, char*, Index>) {
      task.kernel(task.header.payload, j);
    } else {
      task.kernel.template at<double>(a, b, j);
    }
  });
}

/// One team's item.
template <class Kernel>
VLASKEW_OUTLINED void run_item(const Task<Kernel>& task, const TeamHandle<Team>& team, Index i) {
  at_item(task.header.box, i, [&](Index a, Index b, Index c) { task.kernel(team, a, b, c); });
}

// As a launch's own argument, a task lies in a GPU's constant bank. It takes no registers there, and the compiler
// knows that its pointers are global. A kernel must not choose between the addresses of its members at run time:
// that would copy all of them to the stack.

template <class Kernel>
struct ThreadsOf {
  Task<Kernel> task;

  KOKKOS_FORCEINLINE_FUNCTION void operator()(Index i) const {
    if (!task.header.gated_off()) run_item(task, i);
  }
};

template <class Kernel>
struct TeamsOf {
  Task<Kernel> task;
  Index teams;

  KOKKOS_FORCEINLINE_FUNCTION void operator()(const Team& team, unsigned own, double* scratch) const {
    if (task.header.gated_off()) return;
    if constexpr (!openmp_beside_kokkos && !scratch_may_be_global<Kernel>) {
      run_item(task, {team, scratch}, own);
    } else {
      for (Index i = own; i < task.header.box.size(); i += teams) {
        run_item(task, {team, scratch}, i);
        if (task.header.has_scratch) team.barrier();
      }
    }
  }
};

template <class Kernel>
void launch_task(Executor& executor, const Task<Kernel>& task) {
  launch_threads(executor.space(), label_of<Kernel>(), task.header.box.size(), ThreadsOf<Kernel>{task});
}

template <class Kernel>
void launch_task(Executor& executor, const Task<Kernel>& task, int team_size, Index scratch) {
  const League league = executor.league_for(1, task.header.box.size(), team_size, scratch);
  launch_teams<typename BoundsOf<Kernel>::Type, scratch_may_be_global<Kernel>>(
      executor.space(), label_of<Kernel>(), league, TeamsOf<Kernel>{task, league.teams});
}

}  // namespace vlaskew
