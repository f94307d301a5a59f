// Where one simulation's arrays live and its kernels run (docs/architecture.md).
//
// In the vector shape a kernel runs at once, on the CPU's threads. In the others it is queued.
#pragma once

#include "kernels/backend/memory.hpp"
#include "kernels/backend/queue.hpp"
#include "kernels/backend/threads.hpp"
#include "vlaskew/runtime.hpp"

namespace vlaskew {

/// A kernel may declare `packs`: how many registers a CPU should give it at a time.
template <class Kernel, class = void>
inline constexpr int packs_of = 1;
template <class Kernel>
inline constexpr int packs_of<Kernel, std::void_t<decltype(Kernel::packs)>> = Kernel::packs;

/// For kernels that keep many numbers at hand: AVX-512 has twice as many registers. Sanitized code would take
/// minutes to compile at that width.
#if defined(__AVX512F__) && !defined(__SANITIZE_ADDRESS__)
inline constexpr int room_for_packs = 2;
#else
inline constexpr int room_for_packs = 1;
#endif

/// What each team of a launch needs.
struct TeamNeeds {
  Index width;        ///< the most threads that it can keep busy
  Index work;         ///< unknowns swept, or the like
  Index scratch = 0;  ///< doubles; `reserve_scratch` must have been told
};

class Device : public Memory {
 public:
  /// `execution` has nothing left to choose. A dry run takes no memory, and must launch nothing.
  Device(const Execution& execution, bool dry);

  [[nodiscard]] const Execution& execution() const { return execution_; }
  /// Null unless space is split. Work that talks to them must come in the same order on each.
  [[nodiscard]] Ranks* ranks() const { return execution_.ranks; }
  /// Whether kernels run at once, so that their results cost no wait.
  [[nodiscard]] bool direct() const { return !VLASKEW_GPU && execution_.shape == Shape::vector; }
  /// The width of the numbers that kernels get.
  [[nodiscard]] int lanes() const {
#if !VLASKEW_GPU
    if (direct()) return pack_lanes;
#endif
    return 1;
  }

  /// Calls `kernel.at<Real>(a, b, j)` over a box, for every `width<Real>`-th j. Each sweeps `effort` unknowns.
  template <class Kernel>
  void for_each(const Box& box, const Kernel& kernel, [[maybe_unused]] Index effort = 1) {
#if !VLASKEW_GPU
    if (direct()) {
      const Box packs{box.outer, box.middle, divide_up(box.inner, pack_lanes)};
      return threads_.spread<Kernel>(
          packs.size(), box.size() * effort, [&](Index begin, Index end, int /*thread*/) {
            Kernel own = kernel;  // no store can change this one, so it may stay in registers
            walk(packs, begin, end, [&](Index a, Index b, Index first, Index last) VLASKEW_INLINED {
              along_row<packs_of<Kernel>>(first * pack_lanes, last * pack_lanes,
                                          [&](auto real, Index j)
                                              VLASKEW_INLINED { own.template at<decltype(real)>(a, b, j); });
            });
          });
    }
#endif
    enqueue(box, kernel);
  }

  /// The same for a kernel that has another shape for the vector registers.
  template <class Kernel>
  void enqueue(const Box& box, const Kernel& kernel) {
    queue_.record({queued::launcher<queued::Each, Kernel>, box.size(), 0}, Task<Kernel>{{box, gate_, {}}, kernel});
  }

  /// Calls `kernel(crew, a, b, c)` over a box.
  template <class Kernel>
  void for_teams(const Box& box, const TeamNeeds& needs, const Kernel& kernel) {
#if !VLASKEW_GPU
    if (direct()) return run_teams(box, needs.work, kernel);
#endif
    enqueue_teams(box, needs, kernel);
  }

  template <class Kernel>
  void enqueue_teams(const Box& box, const TeamNeeds& needs, const Kernel& kernel) {
    queue_.record({queued::launcher<queued::Teams, Kernel>, box.size(), team_size(needs.width), needs.scratch},
                  Task<Kernel>{{box, gate_, {}}, kernel});
  }

  /// Calls `kernel()` on one thread.
  template <class Kernel>
  void once(const Kernel& kernel) {
    if (direct()) return kernel();
    enqueue({1, 1, 1}, Once<Kernel>{kernel});
  }

  /// Calls `work(i)` for each i below `count`. No call may touch what another writes: they share their launches.
  /// If they are `equal` in size, a CPU may give each to one thread.
  template <class Work>
  void side_by_side(int count, const Work& work, [[maybe_unused]] bool equal = false) {
    if (ranks() != nullptr) {
      for (int i = 0; i < count; ++i) work(i);
      return;
    }
#if !VLASKEW_GPU
    if (direct()) {
      const bool whole = equal && threads_.count() > 1 && count % threads_.count() == 0;
      return threads_.spread<SideBySide>(count, whole ? Threads::least_work : 0, [&](Index begin, Index end, int) {
        for (Index i = begin; i < end; ++i) work(static_cast<int>(i));
      });
    }
#endif
    for (int i = 0; i < count; ++i) {
      queue_.branch();
      work(i);
    }
    queue_.join(count);
  }

  /// The kernels of `work()` take effect only if a flag on the device is set. Empty launches cost less than a wait.
  /// Gates do not nest, and only a `once` may change its own.
  template <class Work>
  void only_if(const int* flag, const Work& work) {
    // No gate holds back a message, so ranks look.
    if (direct() || ranks() != nullptr) return is_set(flag) ? work() : void();
    gate_ = flag;
    work();
    gate_ = nullptr;
  }

  /// Transfers that take their turn among the kernels. What is fetched is there after the next `wait`.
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
  /// All that this device takes, with the buffers that it grows later.
  [[nodiscard]] std::size_t bytes_needed() const;

  /// Sends off what is queued.
  void submit();
  void wait();
  Queue& queue() { return queue_; }

#if !VLASKEW_GPU
  /// `for_teams`, for a kernel that only the vector shape has.
  template <class Kernel>
  void run_teams(const Box& box, Index work_of_each, const Kernel& kernel) const {
    const Index work = box.size() > 1 ? box.size() * work_of_each : 0;
    threads_.spread<Kernel>(box.size(), work, [&](Index begin, Index end, int thread) {
      const Crew<Solo> crew{{}, scratch(thread)};
      walk(box, begin, end, [&](Index a, Index b, Index first, Index last) VLASKEW_INLINED {
        for (Index c = first; c < last; ++c) kernel(crew, a, b, c);
      });
    });
  }
  [[nodiscard]] const Threads& threads() const { return threads_; }
  [[nodiscard]] double* scratch(int thread) const { return scratch_.data() + thread * scratch_.extent(1); }
#endif

  template <class Kernel>
  struct Once {
    static constexpr const char* label = Kernel::label;
    Kernel kernel;
    template <class Real>
    KOKKOS_FORCEINLINE_FUNCTION void at(Index /*one*/, Index /*one*/, Index /*one*/) const {
      kernel();
    }
  };

 private:
  struct SideBySide {
    static constexpr const char* label = "vlaskew::Device::side_by_side";
  };

  bool is_set(const int* flag) {
    return (direct() ? *flag : download(view_of<List<const int>>(flag, 1)).front()) != 0;
  }
  [[nodiscard]] int team_size(Index width) const;
  void transfer(const void* device, void* host, std::size_t bytes, bool sends);

  Execution execution_;
  Queue queue_;
  const int* gate_ = nullptr;
  Index most_scratch_ = 0;
#if !VLASKEW_GPU
  Threads threads_;
  Table<double> scratch_;  ///< for each thread
#endif
};

}  // namespace vlaskew
