# The kernels' folders, from the bottom up, with what each may use. With VLASKEW_CPU_TUNING, the target of
# kernels/NAME also takes the sources in kernels/cpu/NAME (cmake/Library.cmake).
vlaskew_add_library(kernels/backend KOKKOS USES support)
target_compile_definitions(vlaskew_kernels_backend PRIVATE VLASKEW_VERSION="${PROJECT_VERSION}")
vlaskew_add_library(kernels/algebra KOKKOS USES kernels/backend ranks)
vlaskew_add_library(kernels/grid KOKKOS USES kernels/algebra basis)
vlaskew_add_library(kernels/fields KOKKOS USES kernels/grid)
vlaskew_add_library(kernels/vlasov KOKKOS USES kernels/grid)
vlaskew_add_library(kernels/splitting KOKKOS USES kernels/grid)
vlaskew_add_library(kernels/diagnostics KOKKOS USES kernels/fields)
vlaskew_add_library(kernels/walls KOKKOS USES kernels/diagnostics)
vlaskew_add_library(kernels/corrections KOKKOS USES kernels/diagnostics)
vlaskew_add_library(kernels/collisions KOKKOS USES kernels/corrections)
vlaskew_add_library(kernels/preconditioner KOKKOS USES kernels/collisions)

# A GPU's variants of the operator take longest to compile, and so have a unit of their own.
if(VLASKEW_GPU)
  set_source_files_properties(vlasov/vlasov_teams.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
endif()
