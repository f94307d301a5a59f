// Marks a function that both the host and a device may call, in a header that needs no Kokkos.
#pragma once

#if defined(__CUDACC__) || defined(__HIP__)
#define VLASKEW_ANYWHERE __attribute__((host)) __attribute__((device))
#else
#define VLASKEW_ANYWHERE
#endif
