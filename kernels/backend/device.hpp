// Where one simulation's arrays live and its kernels run (docs/architecture.md).
//
// In the vector shape a kernel runs at once, on the CPU's threads. In the others it is launched on the device's own
// execution space, or queued while its simulation is part of a batch.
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
  Index work;         ///< unknowns swept, or the like
  Index scratch = 0;  ///< doubles; `reserve_scratch` must have been told
  /// The kernel has laid out its work for `width` threads, at most `Device::team_size()`. It may get more.
  bool exact = false;
};

class Device : public Memory {
 public:
  /// `execution` has nothing left to choose. A dry run takes no memory, and must launch nothing. A state of many
  /// `unknowns` changes the way of `only_if`.
  Device(const Execution& execution, bool dry, double unknowns = 0);

  [[nodiscard]] const Execution& execution() const { return execution_; }
  /// Null unless space is split. Work that talks to them must come in the same order on each.
  [[nodiscard]] Ranks* ranks() const { return execution_.ranks; }
  /// Whether kernels run at once, so that their results cost no wait.
  [[nodiscard]] bool direct() const { return VLASKEW_CPU_TUNING && execution_.shape == Shape::vector; }
  /// Whether kernels are being recorded for a batch.
  [[nodiscard]] bool batched() const { return batched_; }
  /// The most threads in a team, outside the vector shape.
  [[nodiscard]] int team_size() const { return execution_.team_size; }

  /// Calls `kernel.at<Simd>(a, b, j)` over a box, for every `width<Simd>`-th j. Each sweeps `effort` unknowns.
  template <class Kernel>
  void for_each(const Box& box, const Kernel& kernel, [[maybe_unused]] Index effort = 1) {
#if VLASKEW_CPU_TUNING
    if (direct()) return threads_.for_each(box, kernel, effort);
#endif
    launch_each(box, kernel);
  }

  /// The same for a kernel that has another shape for the vector registers.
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

  /// Calls `library(execution space)` on the host, in its turn among the kernels. No gate can hold it back.
  template <class Call>
  void call(const Call& library) {
    if (!batched_) return library(executor().space());
    queue_.record({queued::caller<Call>, 1, 1}, Task<Call>{{}, library});
  }

  /// Calls `work(i)` for each i below `count`. No call may touch what another writes: a batch merges them.
  /// If they are `equal` in size, a CPU may give each to one thread.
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

  /// Whether `only_if` reads its flag on the host. That costs a GPU a wait, which is less than empty launches over
  /// a large state. Ranks must read it, since no gate holds back a message.
  [[nodiscard]] bool reads_gates() const { return reads_gates_; }
  /// Whether a kernel that is launched now may turn out to do nothing.
  [[nodiscard]] bool gated() const { return gate_ != nullptr; }

  /// The kernels of `work()` take effect only if a flag on the device is set. Gates do not nest, and only a `once`
  /// may change its own. Returns false if the flag is known to be clear.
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

  /// Names the work until the end of the caller's scope. A simulation that launches nothing may run on any thread,
  /// and so must not call Kokkos Tools.
  [[nodiscard]] ProfilingRegion region(const char* name) const {
    return {name, !direct() || execution_.threads > 1};
  }

  /// Transfers that take their turn among the kernels. What is fetched is there after the next `wait`. Only large
  /// ones wait themselves.
  template <class View, class T>
  void send(const View& device, const T* host) {
    transfer(device.data(), const_cast<T*>(host), sizeof(T) * device.size(), true);
  }
  template <class View, class T>
  void fetch(T* host, const View& device) {
    transfer(device.data(), host, sizeof(T) * device.size(), false);
  }

  /// Transfers of any size, which wait.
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

  /// Part of setting up: some launch will ask for this many doubles for each team.
  void reserve_scratch(Index doubles);
  /// All that this device takes, with the buffers that it grows later; and the pinned memory of the host.
  [[nodiscard]] std::size_t bytes_needed() const;
  [[nodiscard]] std::size_t pinned_bytes_needed() const;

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
