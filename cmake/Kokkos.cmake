# Defines `vlaskew_kokkos`: what a source file that includes kernels/ needs. With kernels/backend/compat.hpp, this is
# the only place that knows how Kokkos versions and back ends differ.
if(VLASKEW_KOKKOS_CONFIG)
  get_filename_component(folder ${VLASKEW_KOKKOS_CONFIG} DIRECTORY)
  set(Kokkos_DIR ${folder} CACHE PATH "The folder of KokkosConfig.cmake" FORCE)
endif()
find_package(Kokkos REQUIRED)

# A preset for a GPU must not quietly settle for the system's serial Kokkos.
if(VLASKEW_REQUIRE_BACKEND AND NOT Kokkos_ENABLE_${VLASKEW_REQUIRE_BACKEND})
  set(found ${Kokkos_DIR})
  unset(Kokkos_DIR CACHE)
  message(FATAL_ERROR "The Kokkos in ${found} has no ${VLASKEW_REQUIRE_BACKEND} back end. Set KOKKOS_PREFIX to a "
                      "folder where Kokkos is installed with one (see docs/gpus.md).")
endif()

foreach(backend SYCL OPENMPTARGET OPENACC)
  if(Kokkos_ENABLE_${backend})
    message(FATAL_ERROR "The Kokkos in ${Kokkos_DIR} runs on ${backend}. vlaskew knows CPUs, CUDA and HIP only.")
  endif()
endforeach()

add_library(vlaskew_kokkos INTERFACE)
target_include_directories(vlaskew_kokkos INTERFACE ${PROJECT_SOURCE_DIR} ${PROJECT_SOURCE_DIR}/src
                                                    ${PROJECT_SOURCE_DIR}/include)

if(NOT trilinos_kokkoscore IN_LIST Kokkos_LIBRARIES)
  set(VLASKEW_KOKKOS_LIBRARIES Kokkos::kokkos)
else()
  # Debian builds Kokkos as part of Trilinos, whose Kokkos::kokkos has a wrong include path.
  set(VLASKEW_KOKKOS_LIBRARIES trilinos_kokkoscore)
  find_path(VLASKEW_KOKKOS_INCLUDE_DIR Kokkos_Core.hpp HINTS ${Kokkos_INSTALL_DIR}/include PATH_SUFFIXES trilinos REQUIRED)
  target_include_directories(vlaskew_kokkos SYSTEM INTERFACE ${VLASKEW_KOKKOS_INCLUDE_DIR})
endif()

# Defines `vlaskew_kokkos_kernels`, if there is a KokkosKernels for this Kokkos. Debian's belongs to Debian's serial
# Kokkos, and no other may take it.
function(vlaskew_find_kokkos_kernels)
  if(trilinos_kokkoscore IN_LIST Kokkos_LIBRARIES)
    find_package(KokkosKernels QUIET)
  else()
    find_package(KokkosKernels QUIET HINTS ${Kokkos_DIR}/../../.. NO_CMAKE_SYSTEM_PATH NO_SYSTEM_ENVIRONMENT_PATH)
  endif()
  if(TARGET Kokkos::kokkoskernels)
    set(library Kokkos::kokkoskernels)
  elseif(TARGET trilinos_kokkoskernels AND trilinos_kokkoscore IN_LIST Kokkos_LIBRARIES)
    set(library trilinos_kokkoskernels)
  else()
    unset(KokkosKernels_DIR CACHE)
    return()
  endif()
  add_library(vlaskew_kokkos_kernels INTERFACE)
  target_link_libraries(vlaskew_kokkos_kernels INTERFACE ${library})
endfunction()

if(Kokkos_ENABLE_CUDA OR Kokkos_ENABLE_HIP)
  set(VLASKEW_GPU ON)
  set(VLASKEW_CPU_TUNING OFF)
  vlaskew_find_kokkos_kernels()
  if(TARGET vlaskew_kokkos_kernels)
    list(APPEND VLASKEW_KOKKOS_LIBRARIES Kokkos::kokkoskernels)
    target_compile_definitions(vlaskew_kokkos INTERFACE VLASKEW_KOKKOS_KERNELS)
  else()
    message(WARNING "There is no KokkosKernels beside the Kokkos in ${Kokkos_DIR}, so large dense products will not "
                    "reach cuBLAS or rocBLAS (see docs/gpus.md).")
  endif()
else()
  set(VLASKEW_GPU OFF)
  if(NOT VLASKEW_CPU_TUNING)
    target_compile_definitions(vlaskew_kokkos INTERFACE VLASKEW_NO_CPU_TUNING)
  endif()
  # The CPU tuning, and the host's own work, take their threads from OpenMP even where Kokkos itself is serial.
  find_package(OpenMP REQUIRED COMPONENTS CXX)
  list(APPEND VLASKEW_KOKKOS_LIBRARIES OpenMP::OpenMP_CXX)
  target_compile_options(vlaskew_kokkos INTERFACE -ffp-contract=fast -fno-math-errno -Wno-psabi)
  if(VLASKEW_NATIVE AND VLASKEW_HAS_MARCH_NATIVE)
    target_compile_options(vlaskew_kokkos INTERFACE -march=native)
  endif()
endif()
target_link_libraries(vlaskew_kokkos INTERFACE ${VLASKEW_KOKKOS_LIBRARIES})

# Beside a GPU, OpenMP serves only the host's own work.
if(VLASKEW_GPU)
  find_package(OpenMP COMPONENTS CXX)
endif()
if(OpenMP_CXX_FOUND)
  set(VLASKEW_OPENMP ON)
else()
  message(WARNING "The compiler has no OpenMP, so one core will set up each run and evaluate its external fields.")
endif()

if(Kokkos_ENABLE_CUDA)
  # Kokkos redirects the compiler to nvcc with a launcher of its own, which cannot see through ccache.
  unset(CMAKE_CXX_COMPILER_LAUNCHER)
elseif(Kokkos_ENABLE_HIP)
  # Unrolling is only a hint.
  target_compile_options(vlaskew_kokkos INTERFACE -Wno-pass-failed)
endif()
