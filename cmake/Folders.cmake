# The library's folders, from the bottom up, with what each may use (docs/architecture.md).
find_package(Threads REQUIRED)
find_package(ZLIB REQUIRED)
find_package(LAPACK REQUIRED)
find_package(muparser REQUIRED)
find_package(tomlplusplus REQUIRED)
if(VLASKEW_OPENMP)
  set(openmp OpenMP::OpenMP_CXX)
endif()

# The problem, on the host.
vlaskew_add_library(support LINKS Threads::Threads ${ZLIB_LIBRARIES} ${openmp})
vlaskew_add_library(model USES support)
vlaskew_add_library(basis USES model LINKS LAPACK::LAPACK)
vlaskew_add_library(ranks USES model)
vlaskew_add_library(expression USES support LINKS muparser::muparser)
vlaskew_add_library(inspection USES basis expression)
vlaskew_add_library(initial USES inspection ranks)
vlaskew_add_library(theory USES initial LINKS LAPACK::LAPACK)
vlaskew_use_library(vlaskew_theory cerf cerf.h)
vlaskew_add_library(settings USES theory)

add_subdirectory(kernels)

# The solver, which launches the kernels.
vlaskew_add_library(solver/domain KOKKOS USES kernels/grid)
vlaskew_add_library(solver/plasma KOKKOS USES solver/domain)
vlaskew_add_library(solver/fields KOKKOS USES solver/plasma kernels/fields initial)
vlaskew_add_library(solver/walls KOKKOS USES solver/fields kernels/walls)
vlaskew_add_library(solver/equations KOKKOS USES solver/walls kernels/vlasov)
vlaskew_add_library(solver/integrators KOKKOS USES solver/equations kernels/splitting kernels/preconditioner settings
                    LINKS LAPACK::LAPACK)
vlaskew_add_library(solver/step_operators KOKKOS USES solver/integrators kernels/collisions kernels/corrections)
vlaskew_add_library(solver/diagnostics KOKKOS USES solver/equations settings)
vlaskew_add_library(solver/engine KOKKOS USES solver/step_operators solver/diagnostics settings)

# Files.
include(cmake/Hdf5.cmake)
vlaskew_add_library(io/hdf5 USES support LINKS ${VLASKEW_HDF5_LIBRARIES})
target_link_libraries(vlaskew_io_hdf5 PRIVATE vlaskew_hdf5)
vlaskew_add_library(io USES io/hdf5 ranks)
vlaskew_add_library(config/syntax USES model expression LINKS tomlplusplus::tomlplusplus)
vlaskew_add_library(config USES config/syntax io settings)
vlaskew_use_library(vlaskew_config udunits2 udunits2.h)
include(cmake/Examples.cmake)
target_include_directories(vlaskew_config PRIVATE ${PROJECT_BINARY_DIR}/generated)

# What the commands do.
vlaskew_add_library(app/recording USES solver/engine config theory)
vlaskew_add_library(app/accuracy USES app/recording)
vlaskew_add_library(app/run USES app/accuracy)
vlaskew_add_library(app/scan USES app/run LINKS Threads::Threads ${openmp})
vlaskew_add_library(app/verify USES solver/engine config theory)
vlaskew_add_library(app/benchmark KOKKOS USES solver/engine)
