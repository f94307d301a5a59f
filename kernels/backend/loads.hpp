// Loads and stores that spare a GPU instructions or registers. On a CPU they are plain.
#pragma once

#include "kernels/backend/compat.hpp"

namespace vlaskew {

/// Two neighbouring doubles, which a GPU moves with one instruction.
struct alignas(16) Double2 {
  double x, y;
};
KOKKOS_FORCEINLINE_FUNCTION Double2 operator+(Double2 a, Double2 b) { return {a.x + b.x, a.y + b.y}; }
KOKKOS_FORCEINLINE_FUNCTION Double2 operator*(double a, Double2 b) { return {a * b.x, a * b.y}; }

/// The address must be a multiple of 16.
KOKKOS_FORCEINLINE_FUNCTION Double2 load_pair(const double* from) {
#if VLASKEW_GPU
  const double2 pair = *reinterpret_cast<const double2*>(from);
  return {pair.x, pair.y};
#else
  return {from[0], from[1]};
#endif
}

KOKKOS_FORCEINLINE_FUNCTION void store_pair(double* to, Double2 pair) {
#if VLASKEW_GPU
  *reinterpret_cast<double2*>(to) = make_double2(pair.x, pair.y);
#else
  to[0] = pair.x;
  to[1] = pair.y;
#endif
}

/// For memory that no thread of the launch writes, so that the load may move ahead of stores.
KOKKOS_FORCEINLINE_FUNCTION double load_read_only(const double* from) {
#ifdef __CUDA_ARCH__
  return __ldg(from);
#else
  return *from;
#endif
}

/// Keeps nvcc from deriving a running address of its own for each array that this index serves.
KOKKOS_FORCEINLINE_FUNCTION void keep_as_one_index([[maybe_unused]] std::ptrdiff_t& index) {
#ifdef __CUDA_ARCH__
  asm volatile("" : "+l"(index));
#endif
}

}  // namespace vlaskew
