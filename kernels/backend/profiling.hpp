// Named regions, which Kokkos Tools show in Nsight Systems, rocprof and their own timers.
#pragma once

#include "kernels/backend/compat.hpp"

namespace vlaskew {

/// Lasts until the end of its scope. Without a tool it costs one test.
class ProfilingRegion {
 public:
  ProfilingRegion(const char* name, bool wanted) : open_(wanted && Kokkos::Profiling::profileLibraryLoaded()) {
    if (open_) Kokkos::Profiling::pushRegion(name);
  }
  ~ProfilingRegion() {
    if (open_) Kokkos::Profiling::popRegion();
  }
  ProfilingRegion(const ProfilingRegion&) = delete;
  ProfilingRegion& operator=(const ProfilingRegion&) = delete;

 private:
  bool open_;
};

}  // namespace vlaskew
