// An instance of Kokkos's execution space, with the buffers that the work on it needs.
#pragma once

#include <vector>

#include "kernels/backend/launch.hpp"

namespace vlaskew {

/// On a GPU each executor has a stream of its own, so it never waits for another's work.
class Executor {
 public:
  /// Small transfers pass through a ring of pinned memory of at most this size, and so cost no wait.
  static constexpr std::size_t ring_size = std::size_t{16} << 20;
  static constexpr std::size_t largest_staged = ring_size / 4;
  /// The most doubles of scratch in global memory that a launch takes, unless one team needs more.
  static constexpr Index pool_size = Index{1} << 23;

  Executor();
  ~Executor();
  Executor(const Executor&) = delete;
  Executor& operator=(const Executor&) = delete;

  /// The execution space for the next launch or copy. The executor then counts as busy until the next wait.
  const ExecutionSpace& space() {
    busy_ = true;
    return space_;
  }
  /// Waits for all work, and delivers what was fetched.
  void wait();

  // These copies take their turn among the kernels. The host's memory must last until the next wait.
  void copy_in(void* device, const void* host, std::size_t bytes);
  void copy_out(void* host, const void* device, std::size_t bytes);

  /// Pinned memory from the ring, which lasts until the next wait. If the ring is full, this call waits first.
  /// `repeats` is how many such requests are expected between two waits, from which the ring takes its size.
  char* stage(std::size_t bytes, std::size_t repeats);
  /// Device memory that corresponds to a place in the ring.
  char* mirror(const char* staged);
  /// Has the next wait copy from the ring to the host.
  void deliver(void* host, const char* staged, std::size_t bytes) { deliveries_.push_back({host, staged, bytes}); }

  /// Teams for `members` kernels of up to `items` items each. If there are too many items for a league, or for the
  /// pool, each team must take several.
  League league_for(Index members, Index items, int team_size, Index scratch);

 private:
  struct Delivery {
    void* host;
    const char* staged;
    std::size_t bytes;
  };

  ExecutionSpace space_;
  bool busy_ = false;
  Kokkos::View<char*, PinnedSpace> ring_;
  Kokkos::View<char*, MemorySpace> mirror_;
  std::size_t used_ = 0;
  std::vector<Delivery> deliveries_;
  Kokkos::View<double*, MemorySpace> pool_;
};

/// An unmanaged View of raw memory, for `Kokkos::deep_copy`.
template <class T, class Space>
using Bytes = Kokkos::View<T*, Space, Kokkos::MemoryUnmanaged>;

}  // namespace vlaskew
