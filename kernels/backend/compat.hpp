// Kokkos, with the differences between its versions and back ends smoothed over.
#pragma once

#include <Kokkos_Core.hpp>
#include <cstddef>
#include <string_view>
#include <vector>

#ifdef VLASKEW_KOKKOS_KERNELS
#include <KokkosKernels_config.h>
#endif

#if defined(KOKKOS_ENABLE_CUDA) || defined(KOKKOS_ENABLE_HIP)
#define VLASKEW_GPU 1
#else
#define VLASKEW_GPU 0
#endif

// Whether the tuned code of kernels/cpu/ is compiled. The CMake option of the same name switches it off.
#if VLASKEW_GPU || defined(VLASKEW_NO_CPU_TUNING)
#define VLASKEW_CPU_TUNING 0
#else
#define VLASKEW_CPU_TUNING 1
#endif

// Whether the tuned code brings threads of its own, because Kokkos is serial.
#if VLASKEW_CPU_TUNING && !defined(KOKKOS_ENABLE_OPENMP) && !defined(KOKKOS_ENABLE_THREADS)
#define VLASKEW_OPENMP_BESIDE_KOKKOS 1
#else
#define VLASKEW_OPENMP_BESIDE_KOKKOS 0
#endif

// Marks a large function that several kernels share, so that a CPU compiles it once. A GPU inlines it, since a call
// would need a stack.
#if VLASKEW_GPU
#define VLASKEW_OUTLINED KOKKOS_FORCEINLINE_FUNCTION
#else
#define VLASKEW_OUTLINED __attribute__((noinline))
#endif

// VLASKEW_INLINED marks the lambda of a hot loop, and VLASKEW_FLAT a caller of a View's index arithmetic. Without
// them g++ may decline to inline either.
#if VLASKEW_GPU
#define VLASKEW_INLINED
#define VLASKEW_FLAT
#else
#define VLASKEW_INLINED __attribute__((always_inline))
#define VLASKEW_FLAT __attribute__((flatten))
#endif

// VLASKEW_UNROLL marks a short loop of constant length. VLASKEW_ROTATE marks a loop that passes values along a
// window of registers: unrolled, it need not move them, but a GPU has no registers to spare for that. nvcc's host
// pass knows neither pragma, and sanitized code would take minutes to compile.
#if (defined(__CUDACC__) && !defined(__CUDA_ARCH__)) || defined(__SANITIZE_ADDRESS__)
#define VLASKEW_UNROLL
#define VLASKEW_ROTATE
#elif VLASKEW_GPU
#define VLASKEW_UNROLL _Pragma("unroll")
#define VLASKEW_ROTATE _Pragma("unroll 1")
#elif defined(__clang__)
#define VLASKEW_UNROLL _Pragma("unroll")
#define VLASKEW_ROTATE _Pragma("unroll 4")
#else
#define VLASKEW_UNROLL _Pragma("GCC unroll 16")
#define VLASKEW_ROTATE _Pragma("GCC unroll 4")
#endif

// Marks a loop that would take more registers than a GPU has, were it unrolled.
#if defined(__CUDA_ARCH__) || defined(__HIP_DEVICE_COMPILE__)
#define VLASKEW_ROLLED _Pragma("unroll 1")
#else
#define VLASKEW_ROLLED
#endif

// These unroll on a GPU only: the first a long loop over an array that must stay in registers, and the second a
// loop whose loads should overlap.
#if defined(__CUDA_ARCH__) || defined(__HIP_DEVICE_COMPILE__)
#define VLASKEW_UNROLL_ON_GPU _Pragma("unroll")
#define VLASKEW_UNROLL_TWICE _Pragma("unroll 2")
#else
#define VLASKEW_UNROLL_ON_GPU
#define VLASKEW_UNROLL_TWICE
#endif

namespace vlaskew {

using Index = std::ptrdiff_t;
using ExecutionSpace = Kokkos::DefaultExecutionSpace;
using MemorySpace = ExecutionSpace::memory_space;
static_assert(VLASKEW_GPU || std::is_same_v<ExecutionSpace, Kokkos::DefaultHostExecutionSpace>,
              "vlaskew knows the GPU back ends CUDA and HIP only");

inline constexpr bool openmp_beside_kokkos = VLASKEW_OPENMP_BESIDE_KOKKOS != 0;

#if VLASKEW_GPU
using PinnedSpace = Kokkos::SharedHostPinnedSpace;
#else
using PinnedSpace = Kokkos::HostSpace;
#endif

#ifdef VLASKEW_KOKKOS_KERNELS
inline constexpr bool has_kokkos_kernels = true;
#else
inline constexpr bool has_kokkos_kernels = false;
#endif
/// The library that KokkosKernels hands dense products to, if any.
#if defined(KOKKOSKERNELS_ENABLE_TPL_CUBLAS)
inline constexpr std::string_view vendor_blas = "cuBLAS";
#elif defined(KOKKOSKERNELS_ENABLE_TPL_ROCBLAS)
inline constexpr std::string_view vendor_blas = "rocBLAS";
#else
inline constexpr std::string_view vendor_blas;
#endif

/// From version 4 on, Kokkos cannot start again once it has stopped. Version 3.4 can, but then overruns its buffer
/// if its teams had used scratch.
inline constexpr bool kokkos_restarts = KOKKOS_VERSION < 40000 && VLASKEW_OPENMP_BESIDE_KOKKOS;

inline bool kokkos_has_ended() {
#if KOKKOS_VERSION >= 40000
  return Kokkos::is_finalized();
#else
  return false;
#endif
}

/// A new instance of the execution space. On a GPU it has a stream of its own.
inline ExecutionSpace new_instance() {
#if VLASKEW_GPU
  return Kokkos::Experimental::partition_space(ExecutionSpace(), std::vector<int>{1})[0];
#else
  return {};
#endif
}

/// Kokkos 4.2 to 4.4 allocate from CUDA's stream-ordered pool by default, and 4.5 and later may from HIP's. A
/// GPU-aware MPI cannot share such memory, and what has been freed still counts as used.
#if defined(KOKKOS_ENABLE_IMPL_CUDA_MALLOC_ASYNC) || defined(KOKKOS_ENABLE_IMPL_HIP_MALLOC_ASYNC)
inline constexpr bool kokkos_allocates_from_pool = true;
#else
inline constexpr bool kokkos_allocates_from_pool = false;
#endif

inline void fence(const ExecutionSpace& space) {
#if KOKKOS_VERSION >= 30600
  static const std::string label = "vlaskew::fence";
  space.fence(label);
#else
  space.fence();
#endif
}

}  // namespace vlaskew
