// The kernels of a batch of simulations. They are recorded first, so that like kernels of all members and species
// can share a launch; one copy then takes all of their arguments to the device.
#pragma once

#include <vector>

#include "kernels/backend/task.hpp"

namespace vlaskew {

/// One launch, for tasks that lie side by side in device memory.
struct Launch {
  const ExecutionSpace& space;
  const void* tasks;
  const void* tasks_on_host;
  Index each;  ///< teams for each task
  League league;
};

class Queue {
 public:
  struct Command {
    void (*launcher)(const Launch&);
    Index items;
    int team_size;  ///< zero for independent threads
    Index scratch = 0;
    std::size_t sent = 0;         ///< bytes that follow the task in the record
    std::size_t fetched = 0;      ///< bytes that come back
    void* destination = nullptr;  ///< where those go on the host
    bool joined = false;          ///< it shares the launch of the command before it
    const Queue* owner = nullptr;
    std::size_t offset = 0, size = 0;
  };

  template <class Kernel>
  void record(const Command& command, const Task<Kernel>& task, const void* data = nullptr) {
    record(command, &task, sizeof task, data);
  }

  /// `branch` marks where one of several independent runs of commands begins. `join` merges the last `count` runs,
  /// so that their like kernels share launches.
  void branch() { branches_.push_back(commands_.size()); }
  void join(std::size_t count);

  /// Launches what these queues hold, merged. This one must be among them.
  void submit(Executor& executor, Queue* const* queues, std::size_t count);
  /// Forgets what has not been submitted.
  void discard();

 private:
  struct Run {
    const Command* next;
    const Command* end;
  };

  void record(Command command, const void* task, std::size_t size, const void* data);
  /// Merges the commands of `runs_` into `merged_`.
  void merge();

  std::vector<Command> commands_, merged_;
  std::vector<char> records_;
  std::vector<std::size_t> branches_;
  std::vector<Run> runs_;
};

namespace queued {

/// The body of a queued `for_each`: a thread for each item of each task.
template <class Kernel>
struct Each {
  const void* tasks;
  unsigned each;

  KOKKOS_FORCEINLINE_FUNCTION void operator()(const Team& team, unsigned block, double* /*scratch*/) const {
    const unsigned member = block / each;
    const Task<Kernel>& task = static_cast<const Task<Kernel>*>(tasks)[member];
    const Index items = task.header.box.size();
    Index i = Index{block - member * each} * team.size() + team.rank();
    // A thread without an item must not read the gate, which a kernel of one thread may be changing.
    if (i >= items || task.header.gated_off()) return;
    for (; i < items; i += Index{each} * team.size()) run_item(task, i);
  }
};

/// The body of a queued `for_teams`: a team for each item of each task.
template <class Kernel>
struct Teams {
  const void* tasks;
  unsigned each;

  KOKKOS_FORCEINLINE_FUNCTION void operator()(const Team& team, unsigned block, double* scratch) const {
    const unsigned member = block / each;
    const Task<Kernel>& task = static_cast<const Task<Kernel>*>(tasks)[member];
    const Index items = task.header.box.size();
    Index i = block - member * each;
    if (i >= items || task.header.gated_off()) return;
    for (; i < items; i += each) {
      run_item(task, {team, scratch}, i);
      if (task.header.has_scratch) team.barrier();
    }
  }
};

template <template <class> class Shape, class Kernel>
void launcher(const Launch& launch) {
  launch_teams<Bounds<largest_team, 0>, scratch_may_be_global<Kernel>>(
      launch.space, label_of<Kernel>(), launch.league,
      Shape<Kernel>{launch.tasks, static_cast<unsigned>(launch.each)});
}

/// For calls of a library, which makes its own launches.
template <class Call>
void caller(const Launch& launch) {
  for (Index i = 0; i < launch.league.teams; ++i)
    static_cast<const Task<Call>*>(launch.tasks_on_host)[i].kernel(launch.space);
}

}  // namespace queued
}  // namespace vlaskew
