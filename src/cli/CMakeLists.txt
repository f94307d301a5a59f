# The vlaskew program. All but main() is a library, so that Python can offer the same command.
find_package(CLI11 REQUIRED)

file(GLOB sources CONFIGURE_DEPENDS *.cpp commands/*.cpp)
list(FILTER sources EXCLUDE REGEX "/(main|ranks_mpi|ranks_none)\\.cpp$")
add_library(vlaskew_cli STATIC ${sources})
vlaskew_compile_together(vlaskew_cli ${sources})
target_include_directories(vlaskew_cli PUBLIC ${PROJECT_SOURCE_DIR}/src)
target_compile_definitions(vlaskew_cli PRIVATE VLASKEW_VERSION="${PROJECT_VERSION}")
target_link_libraries(vlaskew_cli PUBLIC vlaskew PRIVATE CLI11::CLI11 fmt::fmt)
# Optimising CLI11 takes long, and gains nothing.
set_source_files_properties(arguments.cpp PROPERTIES COMPILE_OPTIONS -O0)

if(VLASKEW_MPI)
  vlaskew_find_mpi()
endif()
if(VLASKEW_MPI AND MPI_CXX_FOUND)
  target_sources(vlaskew_cli PRIVATE ranks_mpi.cpp)
  target_include_directories(vlaskew_cli SYSTEM PRIVATE ${VLASKEW_MPI_FOLDERS})
  target_compile_definitions(vlaskew_cli PRIVATE OMPI_SKIP_MPICXX MPICH_SKIP_MPICXX)
  target_link_libraries(vlaskew_cli PRIVATE ${VLASKEW_MPI_LIBRARIES})
  set_target_properties(vlaskew_cli PROPERTIES MPIEXEC "${MPIEXEC_EXECUTABLE}")
else()
  target_sources(vlaskew_cli PRIVATE ranks_none.cpp)
endif()

add_executable(vlaskew_program main.cpp)
set_target_properties(vlaskew_program PROPERTIES OUTPUT_NAME vlaskew)
target_link_libraries(vlaskew_program PRIVATE vlaskew_cli vlaskew ${VLASKEW_HDF5_ARCHIVES})
