// The mode of an x86 processor in which it takes subnormal numbers for zero.
#pragma once

#include <pmmintrin.h>

namespace vlaskew {

class FlushSubnormals {
 public:
  explicit FlushSubnormals(bool on = true) : saved_(_mm_getcsr()) {
    constexpr unsigned bits = _MM_FLUSH_ZERO_ON | _MM_DENORMALS_ZERO_ON;
    _mm_setcsr(on ? saved_ | bits : saved_ & ~bits);
  }
  ~FlushSubnormals() { _mm_setcsr(saved_); }
  FlushSubnormals(const FlushSubnormals&) = delete;
  FlushSubnormals& operator=(const FlushSubnormals&) = delete;

 private:
  unsigned saved_;
};

}  // namespace vlaskew
