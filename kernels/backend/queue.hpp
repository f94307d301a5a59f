// Kernels on their way to a GPU. They are recorded first, so that those of several species, or of several
// simulations, can share a launch; one copy then takes all of their arguments to the device.
#pragma once

#include <cstring>
#include <vector>

#include "kernels/backend/crew.hpp"
#include "kernels/backend/launch.hpp"

namespace vlaskew {

/// What a recorded kernel is to run over.
struct Ticket {
  Box box;
  const int* gate;  ///< if given, the kernel does nothing unless this flag is set when its turn comes
  double* parcel;   ///< the data of a transfer, in device memory

  [[nodiscard]] KOKKOS_FORCEINLINE_FUNCTION bool shut() const { return gate != nullptr && *gate == 0; }
};

template <class Kernel>
struct alignas(16) Task {
  Ticket ticket;
  Kernel kernel;
};

/// One launch, for `members` tasks that lie side by side in device memory.
struct Launch {
  const void* tasks;
  Index members;
  Index each;  ///< teams for each member
  League league;
};

class Queue {
 public:
  struct Command {
    void (*launcher)(const Launch&);
    Index items;
    int team_size;  ///< zero for independent threads
    Index scratch = 0;
    Index sent = 0;               ///< doubles that follow the task in the record
    Index fetched = 0;            ///< doubles that come back
    void* destination = nullptr;  ///< for them
    bool joined = false;          ///< it shares the launch of the command before it
    const Queue* owner = nullptr;
    std::size_t offset = 0, size = 0;
  };

  Queue() = default;
  ~Queue();
  Queue(const Queue&) = delete;
  Queue& operator=(const Queue&) = delete;

  template <class Kernel>
  void record(const Command& command, const Task<Kernel>& task, const void* data = nullptr) {
    record(command, &task, sizeof task, data);
  }

  /// `branch` marks where one of several independent runs of commands begins. `join` merges the last `count` runs.
  void branch() { branches_.push_back(commands_.size()); }
  void join(std::size_t count);

  /// Launches what these queues hold, merged, through the buffers of this one, which must be among them.
  void submit(Queue* const* queues, std::size_t count);
  /// Waits for the device, and hands over what was fetched.
  void wait();
  /// Forgets what has not been submitted.
  void discard();

  /// The most doubles of scratch in global memory that a launch takes, unless one team needs more.
  static constexpr Index pool_size = Index{1} << 23;
  static constexpr std::size_t ring_size = std::size_t{16} << 20;

 private:
  struct Run {
    const Command* next;
    const Command* end;
  };
  struct Delivery {
    void* destination;
    std::size_t offset, bytes;
  };

  void record(Command command, const void* task, std::size_t size, const void* data);
  /// From `runs_` into `merged_`.
  void merge();
  void make_room(std::size_t bytes);
  void launch_group(const Command* first, const Command* end, const char* tasks);

  std::vector<Command> commands_, merged_;
  std::vector<char> records_;
  std::vector<std::size_t> branches_;
  std::vector<Run> runs_;
  std::vector<Delivery> deliveries_;

  // A ring in pinned memory, and its mirror on the device. The host runs ahead of the device until it is full.
  Kokkos::View<char*, PinnedSpace> staging_;
  Kokkos::View<char*, MemorySpace> arrived_;
  std::size_t used_ = 0;
  Kokkos::View<double*, MemorySpace> pool_;
};

namespace queued {

template <class Body>
KOKKOS_FORCEINLINE_FUNCTION void at_item(const Box& box, Index i, const Body& body) {
  const Index row = i / box.inner;
  const Index outer = box.outer == 1 ? 0 : row / box.middle;
  body(outer, row - outer * box.middle, i - row * box.inner);
}

/// A thread for each item, so that neighbouring threads touch neighbouring addresses.
template <class Kernel>
struct Each {
  const void* tasks;
  unsigned each;

  KOKKOS_FORCEINLINE_FUNCTION void operator()(const Team& team, unsigned block, double* /*scratch*/) const {
    const unsigned member = block / each;
    const Task<Kernel>& task = static_cast<const Task<Kernel>*>(tasks)[member];
    const Box box = task.ticket.box;
    Index i = Index{block - member * each} * team.size() + team.rank();
    // Idle threads keep off the gate, which a kernel of one thread may be changing.
    if (i >= box.size() || task.ticket.shut()) return;
    for (; i < box.size(); i += Index{each} * team.size()) {
      at_item(box, i, [&](Index a, Index b, Index j) { run(task, task.kernel, a, b, j); });
    }
  }

  template <class Any>
  KOKKOS_FORCEINLINE_FUNCTION static void run(const Task<Kernel>& task, const Any& kernel, Index a, Index b,
                                              Index j) {
    if constexpr (std::is_invocable_v<Any, double*, Index>) {
      kernel(task.ticket.parcel, j);
    } else {
      kernel.template at<double>(a, b, j);
    }
  }
};

/// A team for each item.
template <class Kernel>
struct Teams {
  const void* tasks;
  unsigned each;

  KOKKOS_FORCEINLINE_FUNCTION void operator()(const Team& team, unsigned block, double* scratch) const {
    const unsigned member = block / each;
    const Task<Kernel>& task = static_cast<const Task<Kernel>*>(tasks)[member];
    const Box box = task.ticket.box;
    Index i = block - member * each;
    if (i >= box.size() || task.ticket.shut()) return;
    for (; i < box.size(); i += each) {
      at_item(box, i, [&](Index a, Index b, Index c) { task.kernel(Crew<Team>{team, scratch}, a, b, c); });
      team.barrier();
    }
  }
};

template <template <class> class Shape, class Kernel>
void launcher(const Launch& launch) {
  launch_teams(ExecutionSpace(), label_of<Kernel>(), launch.league,
               Shape<Kernel>{launch.tasks, static_cast<unsigned>(launch.each)});
}

}  // namespace queued
}  // namespace vlaskew
