// Where one simulation's arrays live and its kernels run (docs/architecture.md).
//
// The *shape* (vlaskew/runtime.hpp) says how kernels run. In the `grid` and `team` shapes a kernel is launched
// through Kokkos on the device's own execution space, or queued while its simulation is part of a batch. In the
// *vector shape* it runs at once on the CPU's threads, through the tuned code of kernels/cpu/. A build without that
// code runs the vector shape like `grid`.
#pragma once

#include "kernels/backend/memory.hpp"
#include "kernels/backend/profiling.hpp"
#include "kernels/backend/queue.hpp"
#include "kernels/backend/subnormals.hpp"
#include "vlaskew/runtime.hpp"

#if VLASKEW_CPU_TUNING
#include "kernels/cpu/backend/threads.hpp"
#endif

namespace vlaskew {

/// What each team of a launch needs.
struct TeamNeeds {
  Index width;        ///< the most threads that it can keep busy
  Index work;         ///< roughly how many unknowns it reads, which decides whether a CPU uses threads
  Index scratch = 0;  ///< in doubles; `reserve_scratch` must have been called with at least as many
  /// Whether the kernel needs all `width` threads, which are then at most `Device::team_size()`. A team may get
  /// more threads than it asks for.
  bool exact = false;
};

class Device : public Memory {
 public:
  /// `execution` must be resolved, with no automatic shape, thread count or team size. A `dry` device only counts
  /// the memory that is asked of it, and must launch nothing. The state's `unknowns` decide `reads_gates`.
  Device(const Execution& execution, bool dry, double unknowns = 0);

  [[nodiscard]] const Execution& execution() const { return execution_; }
  /// The ranks that share the simulation, or null if space is not split. Work that communicates must come in the
  /// same order on each rank.
  [[nodiscard]] Ranks* ranks() const { return execution_.ranks; }
  /// Whether this is the vector shape: kernels run at once, and the host may read their results without a wait.
  [[nodiscard]] bool direct() const { return VLASKEW_CPU_TUNING && execution_.shape == Shape::vector; }
  /// Whether kernels are being recorded for a batch.
  [[nodiscard]] bool batched() const { return batched_; }
  /// The most threads in a team, outside the vector shape.
  [[nodiscard]] int team_size() const { return execution_.team_size; }

  /// Calls `kernel.at<Simd>(a, b, j)` over a box, for every `width<Simd>`-th j. `effort` is roughly how many
  /// unknowns each item reads, which decides whether a CPU uses threads.
  template <class Kernel>
  void for_each(const Box& box, const Kernel& kernel, [[maybe_unused]] Index effort = 1) {
#if VLASKEW_CPU_TUNING
    if (direct()) return threads_.for_each(box, kernel, effort);
#endif
    launch_each(box, kernel);
  }

  /// The same outside the vector shape only, for a kernel that the CPU tuning replaces with one of its own.
  template <class Kernel>
  void launch_each(const Box& box, const Kernel& kernel) {
    if (box.size() == 0) return;
    const Task<Kernel> task{{box, gate_, {}}, kernel};
    if (!batched_) return launch_task(executor(), task);
    queue_.record({queued::launcher<queued::Each, Kernel>, box.size(), 0}, task);
  }

  /// Calls `kernel(team, a, b, c)` over a box.
  template <class Kernel>
  void for_teams(const Box& box, const TeamNeeds& needs, const Kernel& kernel) {
#if VLASKEW_CPU_TUNING
    if (direct()) return threads_.for_teams(box, needs.work, kernel);
#endif
    launch_teams(box, needs, kernel);
  }

  /// The same outside the vector shape only.
  template <class Kernel>
  void launch_teams(const Box& box, const TeamNeeds& needs, const Kernel& kernel) {
    if (!batched_) return launch_unbatched(box, needs, kernel);
    if (box.size() == 0) return;
    queue_.record({queued::launcher<queued::Teams, Kernel>, box.size(), threads_for(needs), needs.scratch},
                  Task<Kernel>{{box, gate_, {}, needs.scratch > 0}, kernel});
  }

  /// The same for a kernel that batches never use, and that is therefore compiled only once.
  template <class Kernel>
  void launch_unbatched(const Box& box, const TeamNeeds& needs, const Kernel& kernel) {
    if (box.size() > 0)
      launch_task(executor(), Task<Kernel>{{box, gate_, {}, needs.scratch > 0}, kernel}, threads_for(needs),
                  needs.scratch);
  }

  /// Calls `kernel()` on one thread.
  template <class Kernel>
  void once(const Kernel& kernel) {
    if (direct()) return kernel();
    launch_each({1, 1, 1}, Once<Kernel>{kernel});
  }

  /// Calls `library(execution space)` on the host, in its turn among the kernels. It runs even within `only_if`.
  template <class Call>
  void call(const Call& library) {
    if (!batched_) return library(executor().space());
    queue_.record({queued::caller<Call>, 1, 1}, Task<Call>{{}, library});
  }

  /// Calls `work(i)` for each i below `count`. No call may touch what another writes, because a batch merges their
  /// kernels into common launches. If the calls are `equal` in size, a CPU may give each to one thread.
  template <class Work>
  void side_by_side(int count, const Work& work, [[maybe_unused]] bool equal = false) {
    if (ranks() != nullptr || !(direct() || batched_)) {
      for (int i = 0; i < count; ++i) work(i);
      return;
    }
#if VLASKEW_CPU_TUNING
    if (direct()) return threads_.side_by_side(count, work, equal);
#endif
    for (int i = 0; i < count; ++i) {
      queue_.branch();
      work(i);
    }
    queue_.join(count);
  }

  /// Whether `only_if` reads its flag on the host. That costs a GPU a wait, which is less than the cost of empty
  /// launches over a large state. With several ranks it must, since a flag on the device cannot hold back a
  /// message.
  [[nodiscard]] bool reads_gates() const { return reads_gates_; }
  /// Whether a kernel that is launched now may turn out to do nothing.
  [[nodiscard]] bool gated() const { return gate_ != nullptr; }

  /// The kernels of `work()` take effect only if a flag on the device, their *gate*, is set. Gates do not nest, and
  /// only a kernel launched by `once` may change its own gate. Returns false if the flag is known to be clear.
  template <class Work>
  bool only_if(const int* flag, const Work& work) {
    if (reads_gates_ && !is_set(flag)) return false;
    struct Gate {
      const int*& flag;
      ~Gate() { flag = nullptr; }
    } const gate{gate_};
    if (!reads_gates_) gate.flag = flag;
    work();
    return true;
  }

  /// A profiling region that lasts until the end of the caller's scope. In the vector shape on one thread it does
  /// nothing: such simulations may run on several host threads, which must not call Kokkos Tools.
  [[nodiscard]] ProfilingRegion region(const char* name) const {
    return {name, !direct() || execution_.threads > 1};
  }

  /// Copies to and from the device, in order with the kernels. What is fetched is on the host after the next
  /// `wait`. Only a large copy waits by itself.
  template <class View, class T>
  void send(const View& device, const T* host) {
    transfer(device.data(), const_cast<T*>(host), sizeof(T) * device.size(), true);
  }
  template <class View, class T>
  void fetch(T* host, const View& device) {
    transfer(device.data(), host, sizeof(T) * device.size(), false);
  }

  /// Copies that have finished when they return.
  template <class View>
  void upload(const View& device, const typename View::value_type* host) {
    submit();
    upload_bytes(device.data(), host, sizeof(*host) * device.size());
  }
  template <class View>
  void download(typename View::non_const_value_type* host, const View& device) {
    submit();
    download_bytes(host, device.data(), sizeof(*host) * device.size());
  }
  template <class View>
  [[nodiscard]] auto download(const View& device) {
    std::vector<typename View::non_const_value_type> values(device.size());
    download(values.data(), device);
    return values;
  }

  /// A constant table, which `fill(values)` computes on the host, starting from zeros. A dry run skips that.
  template <class View, class Fill, class... Extents>
  View tabulate(const char* label, const Fill& fill, Extents... extents) {
    View view = allocate_constant<View>(label, extents...);
    if (dry()) return view;
    std::vector<typename View::non_const_value_type> values(view.size());
    fill(values.data());
    upload(view, values.data());
    return view;
  }
  template <class T>
  List<const T> copy_of(const char* label, const std::vector<T>& values) {
    return tabulate<List<const T>>(
        label, [&](T* copy) { std::copy(values.begin(), values.end(), copy); }, values.size());
  }

  /// Call this while setting up, if some later launch will ask for this many doubles of scratch for each team.
  void reserve_scratch(Index doubles);
  /// The device memory that this will take, including buffers that grow later; and its pinned memory on the host.
  [[nodiscard]] std::size_t bytes_needed() const;
  [[nodiscard]] std::size_t pinned_bytes_needed() const;

  /// Waits for all kernels and copies so far.
  void wait();

  /// From now on kernels go into the `queue`, and from there to the executor of the batch's first member.
  void join_batch(const Device& first);
  /// Drops what is still queued. The batch's executor must have finished.
  void leave_batch();
  Queue& queue() { return queue_; }
  /// Launches what is queued, if anything.
  void submit();

#if VLASKEW_CPU_TUNING
  /// The threads of the vector shape.
  [[nodiscard]] const cpu::Threads& threads() const { return threads_; }
#endif

  template <class Kernel>
  struct Once {
    static constexpr const char* label = Kernel::label;
    Kernel kernel;
    template <class Simd>
    KOKKOS_FORCEINLINE_FUNCTION void at(Index /*one*/, Index /*one*/, Index /*one*/) const {
      kernel();
    }
  };

 private:
  bool is_set(const int* flag) {
    return (direct() ? *flag : download(view_of<List<const int>>(flag, 1)).front()) != 0;
  }
  [[nodiscard]] int threads_for(const TeamNeeds& needs) const;
  void transfer(const void* device, void* host, std::size_t bytes, bool sends);

  Execution execution_;
  bool reads_gates_;
  bool batched_ = false;
  Queue queue_;
  const int* gate_ = nullptr;
  Index most_scratch_ = 0;
#if VLASKEW_CPU_TUNING
  cpu::Threads threads_;
#endif
};

}  // namespace vlaskew
