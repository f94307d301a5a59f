# The numerical core: kernels, model, solvers and stepping.
file(GLOB device_sources CONFIGURE_DEPENDS kernels/*.cpp src/solvers/*.cpp src/stepping/*.cpp)
add_library(vlaskew_device OBJECT ${device_sources})
# The kernels and the three shapes of a step stay apart, which lets the slowest files build side by side.
list(FILTER device_sources INCLUDE REGEX "/src/stepping/[^/]*$")
list(FILTER device_sources EXCLUDE REGEX "/shape_[^/]*$")
vlaskew_compile_together(vlaskew_device ${device_sources})
target_link_libraries(vlaskew_device PRIVATE vlaskew_kokkos fmt::fmt)
target_compile_definitions(vlaskew_device PRIVATE VLASKEW_VERSION="${PROJECT_VERSION}")
target_sources(vlaskew PRIVATE $<TARGET_OBJECTS:vlaskew_device>)

foreach(library IN LISTS VLASKEW_KOKKOS_LIBRARIES)
  target_link_libraries(vlaskew INTERFACE $<LINK_ONLY:${library}>)
endforeach()
