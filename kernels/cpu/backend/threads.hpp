// Runs kernels in the vector shape: at once, with a contiguous share of the items for each CPU thread, and with
// packs as their numbers.
#pragma once

#include <optional>

#include "kernels/backend/launch.hpp"
#include "kernels/backend/subnormals.hpp"
#include "kernels/backend/team.hpp"
#include "kernels/backend/views.hpp"

namespace vlaskew::cpu {

/// The `packs` that a kernel declares, or else 1.
template <class Kernel, class = void>
inline constexpr int packs_of = 1;
template <class Kernel>
inline constexpr int packs_of<Kernel, std::void_t<decltype(Kernel::packs)>> = Kernel::packs;

/// A team of one CPU thread, whose width is in its registers.
struct SerialTeam {
  using Simd = Pack;
  static constexpr int rank() { return 0; }
  static constexpr int size() { return 1; }
  static void barrier() {}
  static double sum(double value) { return value; }
  static double maximum(double value) { return value; }
  static double sum_before(double /*value*/) { return 0; }
};

/// Calls `body(a, b, first, end)` for the parts of rows that hold the items from `begin` to `end` of a box.
template <class Body>
KOKKOS_FORCEINLINE_FUNCTION void walk(const Box& box, Index begin, Index end, const Body& body) {
  const Index row = begin == 0 ? 0 : begin / box.inner;
  Index a = begin == 0 ? 0 : row / box.middle;
  Index b = row - a * box.middle;
  for (Index start = row * box.inner, first = begin - start; start < end; start += box.inner, first = 0) {
    body(a, b, first, smaller(box.inner, end - start));
    if (++b == box.middle) b = 0, ++a;
  }
}

/// Calls `body(Simd(), j)` along a row, in numbers of `packs` registers for as far as those fit.
template <int packs, class Body>
KOKKOS_FORCEINLINE_FUNCTION void along_row(Index j, Index end, const Body& body) {
  for (; j + (packs - 1) * pack_lanes < end; j += packs * pack_lanes) body(Packs<packs>{}, j);
  if constexpr (packs > 1) along_row<packs / 2>(j, end, body);
}

class Threads {
 public:
  explicit Threads(int count) : count_(count) {
    if (count > 1) each_.emplace(0, count);
  }

  /// Less than this many unknowns of work are not worth a launch.
  static constexpr Index least_work = 8192;

  [[nodiscard]] int count() const { return count_; }

  /// The table has a row for each thread.
  void set_scratch(const Table<double>& scratch) { scratch_ = scratch; }
  [[nodiscard]] double* scratch(int thread) const { return scratch_.data() + thread * scratch_.extent(1); }

  /// Calls `share(begin, end, thread)` on each thread, under the label of `Kernel`. With only one thread there is
  /// no launch, so any host thread may call this. A call from within a share runs on that share's thread alone.
  template <class Kernel, class Share>
  void spread(Index items, Index work, const Share& share) const {
    if (count_ == 1) return share(0, items, 0);
    if (within_ >= 0 || work < least_work) return share(0, items, larger(within_, 0));
    // A launch may start threads. They inherit the floating-point mode, and later run the caller's own code.
    [[maybe_unused]] const FlushSubnormals as_usual(false);
    launch(label_of<Kernel>(), [&](Index thread) {
      [[maybe_unused]] const FlushSubnormals flush;
      within_ = static_cast<int>(thread);
      share(items * thread / count_, items * (thread + 1) / count_, static_cast<int>(thread));
      within_ = -1;
    });
  }

  // The next three are the vector shape of the `Device`'s calls of the same names.

  template <class Kernel>
  void for_each(const Box& box, const Kernel& kernel, Index effort) const {
    const Box packs{box.outer, box.middle, divide_up(box.inner, pack_lanes)};
    spread<Kernel>(packs.size(), box.size() * effort, [&](Index begin, Index end, int /*thread*/) {
      Kernel own = kernel;  // no store can change this copy, so it may stay in registers
      walk(packs, begin, end, [&](Index a, Index b, Index first, Index last) VLASKEW_INLINED {
        along_row<packs_of<Kernel>>(first * pack_lanes, last * pack_lanes, [&](auto simd, Index j) VLASKEW_INLINED {
          own.template at<decltype(simd)>(a, b, j);
        });
      });
    });
  }

  template <class Kernel>
  void for_teams(const Box& box, Index work_of_each, const Kernel& kernel) const {
    const Index work = box.size() > 1 ? box.size() * work_of_each : 0;
    spread<Kernel>(box.size(), work, [&](Index begin, Index end, int thread) {
      const TeamHandle<SerialTeam> team{{}, scratch(thread)};
      walk(box, begin, end, [&](Index a, Index b, Index first, Index last) VLASKEW_INLINED {
        for (Index c = first; c < last; ++c) kernel(team, a, b, c);
      });
    });
  }

  template <class Work>
  void side_by_side(int calls, const Work& work, bool equal) const {
    const bool one_thread_each = equal && count_ > 1 && calls % count_ == 0;
    spread<SideBySide>(calls, one_thread_each ? least_work : 0, [&](Index begin, Index end, int /*thread*/) {
      for (Index i = begin; i < end; ++i) work(static_cast<int>(i));
    });
  }

 private:
  struct SideBySide {
    static constexpr const char* label = "vlaskew::Device::side_by_side";
  };

  template <class Body>
  void launch(const std::string& label, const Body& body) const {
#if VLASKEW_OPENMP_BESIDE_KOKKOS
    launch_on_openmp(each_->space(), label, count_, count_, body);
#else
    Kokkos::parallel_for(label, *each_, body);
#endif
  }

  static inline thread_local int within_ = -1;  ///< the share that this thread is running, or -1
  int count_;
  std::optional<IndexRange> each_;  ///< made once: Kokkos 4 allocates for each new range
  Table<double> scratch_;
};

}  // namespace vlaskew::cpu
