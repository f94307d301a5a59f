// A CPU's threads: each takes a contiguous share of a kernel, in vector registers.
#pragma once

#include <optional>

#include "kernels/backend/launch.hpp"
#include "kernels/backend/team.hpp"

#if !VLASKEW_GPU && defined(__SSE3__)
#include <pmmintrin.h>
#endif

namespace vlaskew {

/// High modes pass through subnormal numbers as they fill, and x86 takes a hundred times as long over those.
class FlushSubnormals {
 public:
#if !VLASKEW_GPU && defined(__SSE3__)
  explicit FlushSubnormals(bool on = true) : saved_(_mm_getcsr()) {
    constexpr unsigned bits = _MM_FLUSH_ZERO_ON | _MM_DENORMALS_ZERO_ON;
    _mm_setcsr(on ? saved_ | bits : saved_ & ~bits);
  }
  ~FlushSubnormals() { _mm_setcsr(saved_); }
  FlushSubnormals(const FlushSubnormals&) = delete;
  FlushSubnormals& operator=(const FlushSubnormals&) = delete;

 private:
  unsigned saved_;
#else
  explicit FlushSubnormals(bool /*on*/ = true) {}
#endif
};

#if !VLASKEW_GPU

inline constexpr int pack_lanes = width<Pack>;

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

  /// Calls `share(begin, end, thread)` on each thread. One thread needs no launch, and so may be any thread.
  /// Within a share, this goes on alone.
  template <class Kernel, class Share>
  void spread(Index items, Index work, const Share& share) const {
    if (count_ == 1) return share(0, items, 0);
    if (within_ >= 0 || work < least_work) return share(0, items, larger(within_, 0));
    // A launch may start threads, which inherit the mode and go on to serve the caller's own code.
    [[maybe_unused]] const FlushSubnormals as_usual(false);
    launch(*each_, label_of<Kernel>(), count_, [&](Index thread) {
      [[maybe_unused]] const FlushSubnormals flush;
      within_ = static_cast<int>(thread);
      share(items * thread / count_, items * (thread + 1) / count_, static_cast<int>(thread));
      within_ = -1;
    });
  }

 private:
  static inline thread_local int within_ = -1;
  int count_;
  std::optional<IndexRange> each_;  ///< made once: Kokkos 4 allocates for each new range
};

#endif

}  // namespace vlaskew
