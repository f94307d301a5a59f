# The engine: everything that sees Kokkos. Each folder is one unit.
add_library(vlaskew_device OBJECT)
foreach(folder kernels/backend kernels/algebra kernels/vlasov kernels/splitting kernels/operators src/domain src/physics
               src/integrators src/operators src/simulation src/benchmark)
  file(GLOB sources CONFIGURE_DEPENDS ${folder}/*.cpp)
  target_sources(vlaskew_device PRIVATE ${sources})
  vlaskew_compile_together(vlaskew_device ${sources})
endforeach()
# A GPU's variants of the operator take longest to compile, and so have a unit of their own.
if(VLASKEW_GPU)
  set_source_files_properties(kernels/vlasov/vlasov_teams.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
endif()
target_link_libraries(vlaskew_device PRIVATE vlaskew_kokkos fmt::fmt)
target_compile_definitions(vlaskew_device PRIVATE VLASKEW_VERSION="${PROJECT_VERSION}")
target_sources(vlaskew PRIVATE $<TARGET_OBJECTS:vlaskew_device>)

foreach(library IN LISTS VLASKEW_KOKKOS_LIBRARIES)
  target_link_libraries(vlaskew INTERFACE $<LINK_ONLY:${library}>)
endforeach()
