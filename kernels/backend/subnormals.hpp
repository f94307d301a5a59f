// High modes pass through subnormal numbers as they fill, and x86 takes a hundred times as long over those. With
// the CPU tuning, a thread flushes them to zero while it holds a `FlushSubnormals`. Elsewhere that does nothing.
#pragma once

#include "kernels/backend/compat.hpp"

#if VLASKEW_CPU_TUNING && defined(__SSE3__)
#include "kernels/cpu/backend/subnormals.hpp"
#else

namespace vlaskew {

class FlushSubnormals {
 public:
  explicit FlushSubnormals(bool /*on*/ = true) {}
};

}  // namespace vlaskew

#endif
