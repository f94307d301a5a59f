# FFTW serves the baselines alone; the product never links it.
if(NOT VLASKEW_GPU)
  vlaskew_find_kokkos_kernels()
endif()
if(NOT TARGET vlaskew_kokkos_kernels)
  message(FATAL_ERROR "The races need a KokkosKernels that was built with the Kokkos in ${Kokkos_DIR}; install it "
                      "beside that. `vlaskew benchmark` needs none.")
endif()
find_library(VLASKEW_FFTW_LIBRARY fftw3 REQUIRED)
find_path(VLASKEW_FFTW_INCLUDE_DIR fftw3.h REQUIRED)

add_library(vlaskew_baseline OBJECT fourier_line.cpp fourier_plane.cpp)
target_include_directories(vlaskew_baseline SYSTEM PRIVATE ${VLASKEW_FFTW_INCLUDE_DIR})
target_link_libraries(vlaskew_baseline PUBLIC vlaskew ${VLASKEW_FFTW_LIBRARY})
target_compile_options(vlaskew_baseline PRIVATE -fopenmp-simd -ffp-contract=fast -fno-math-errno -Wno-psabi)
if(VLASKEW_NATIVE AND VLASKEW_HAS_MARCH_NATIVE)
  target_compile_options(vlaskew_baseline PRIVATE -march=native)
  check_cxx_compiler_flag(-mprefer-vector-width=512 VLASKEW_HAS_VECTOR_WIDTH)
  target_compile_options(vlaskew_baseline PRIVATE $<$<BOOL:${VLASKEW_HAS_VECTOR_WIDTH}>:-mprefer-vector-width=512>)
endif()

set(groups accuracy.cpp accuracy_search.cpp collisions.cpp dimensions.cpp harness.cpp long_steps.cpp main.cpp
           program.cpp ranks.cpp splitting.cpp steps.cpp truncation.cpp trust.cpp walls.cpp)
add_executable(vlaskew_perf ${groups} kernels.cpp)
vlaskew_compile_together(vlaskew_perf ${groups})
# g++ 12 wrongly sees uninitialised captures in the lambdas of Kokkos 3.4's MDRangePolicy.
set_source_files_properties(kernels.cpp PROPERTIES COMPILE_OPTIONS $<$<CXX_COMPILER_ID:GNU>:-Wno-maybe-uninitialized>)
target_link_libraries(vlaskew_perf PRIVATE vlaskew_baseline vlaskew_cli vlaskew_kokkos vlaskew_kokkos_kernels fmt::fmt)
get_target_property(mpiexec vlaskew_cli MPIEXEC)
target_compile_definitions(vlaskew_perf PRIVATE VLASKEW_SOURCE_DIR="${PROJECT_SOURCE_DIR}"
                           VLASKEW_PROGRAM="$<TARGET_FILE:vlaskew_program>" VLASKEW_MPIEXEC="$<$<BOOL:${mpiexec}>:${mpiexec}>")
add_dependencies(vlaskew_perf vlaskew_program)
