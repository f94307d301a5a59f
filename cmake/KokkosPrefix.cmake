# Finds the Kokkos that the environment names in KOKKOS_PREFIX, and sets VLASKEW_KOKKOS_CONFIG. This comes before
# project(), because a Kokkos for HIP decides the compiler. A build folder keeps the Kokkos that it started with.
if("$ENV{KOKKOS_PREFIX}" STREQUAL "" OR Kokkos_DIR OR Kokkos_ROOT)
  return()
endif()

get_filename_component(prefix "$ENV{KOKKOS_PREFIX}" ABSOLUTE)
file(GLOB configs "${prefix}/lib*/cmake/Kokkos/KokkosConfig.cmake" "${prefix}/lib/*/cmake/Kokkos/KokkosConfig.cmake")
if(NOT configs)
  message(FATAL_ERROR "KOKKOS_PREFIX is ${prefix}, but no Kokkos is installed there: it has no "
                      "lib/cmake/Kokkos/KokkosConfig.cmake. Correct it, or unset it to use the system's Kokkos on the "
                      "CPU (see docs/gpus.md).")
endif()
list(GET configs 0 VLASKEW_KOKKOS_CONFIG)

string(REPLACE KokkosConfig.cmake KokkosConfigCommon.cmake common "${VLASKEW_KOKKOS_CONFIG}")
if(EXISTS "${common}" AND NOT CMAKE_CXX_COMPILER AND NOT DEFINED ENV{CXX})
  file(READ "${common}" settings)
  if(settings MATCHES "Kokkos_DEVICES [^)]*HIP" AND settings MATCHES "Kokkos_CXX_COMPILER \"([^\"]+)\"")
    set(CMAKE_CXX_COMPILER "${CMAKE_MATCH_1}")
  endif()
endif()
