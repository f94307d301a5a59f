cmake_minimum_required(VERSION 3.22)
# C is here for the sake of FindHDF5 and FindMPI.
project(vlaskew VERSION 0.1.0 LANGUAGES C CXX DESCRIPTION "Anti-symmetric Hermite solver for kinetic plasmas")

option(VLASKEW_NATIVE "Tune for this machine's CPU; turn off for packages" ON)
option(VLASKEW_STATIC_HDF5 "Link HDF5 into the program, if its archives are there" ${VLASKEW_NATIVE})
option(VLASKEW_MPI "Let runs and scans use MPI ranks, if MPI is found" ON)
option(VLASKEW_TESTS "Build the tests" ${PROJECT_IS_TOP_LEVEL})
option(VLASKEW_PERF "Build the benchmarks" OFF)
option(VLASKEW_PYTHON "Build the Python extension" OFF)
option(VLASKEW_FUZZ "Build the fuzz target (needs clang)" OFF)
option(VLASKEW_SANITIZE "Check addresses and undefined behaviour at run time" OFF)

include(GNUInstallDirs)
include(cmake/Compiler.cmake)
include(cmake/Kokkos.cmake)

# Everything goes into one library. Only the `vlaskew_device` part sees Kokkos.
add_library(vlaskew STATIC)
add_library(vlaskew::vlaskew ALIAS vlaskew)
target_compile_features(vlaskew PUBLIC cxx_std_17)
target_include_directories(vlaskew PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>
                                          $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
target_include_directories(vlaskew PRIVATE src)
find_package(fmt REQUIRED)
target_link_libraries(vlaskew PRIVATE fmt::fmt)

include(cmake/Core.cmake)
foreach(folder ranks basis problem theory config output run accuracy scan verify cli)
  add_subdirectory(src/${folder})
endforeach()
include(cmake/Install.cmake)

if(VLASKEW_PERF)
  add_subdirectory(perf)
endif()
if(VLASKEW_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
if(VLASKEW_PYTHON)
  add_subdirectory(python)
endif()
