# The output file: its format, and how it reaches the disk.
if(NOT DEFINED HDF5_PREFER_PARALLEL)
  set(HDF5_PREFER_PARALLEL ${VLASKEW_MPI})
endif()
find_package(HDF5 1.10.2 REQUIRED COMPONENTS C HL)
find_package(ZLIB REQUIRED)

set(folders ${HDF5_INCLUDE_DIRS})
set(libraries ${HDF5_HL_LIBRARIES} ${HDF5_LIBRARIES})
# A parallel HDF5 serves as a serial one too. Its headers include mpi.h.
if(HDF5_IS_PARALLEL)
  find_package(MPI REQUIRED COMPONENTS C)
  list(APPEND folders ${MPI_C_INCLUDE_DIRS})
  list(APPEND libraries ${MPI_C_LIBRARIES})
  set(definitions OMPI_SKIP_MPICXX MPICH_SKIP_MPICXX)
endif()

# For whatever includes hdf5.h. The installed library names the libraries themselves.
add_library(vlaskew_hdf5 INTERFACE)
target_include_directories(vlaskew_hdf5 SYSTEM INTERFACE ${folders})
target_compile_definitions(vlaskew_hdf5 INTERFACE ${definitions})
target_link_libraries(vlaskew_hdf5 INTERFACE ${libraries})

vlaskew_add_folder()
target_link_libraries(vlaskew PRIVATE $<BUILD_INTERFACE:vlaskew_hdf5> ${libraries} ${ZLIB_LIBRARIES})
