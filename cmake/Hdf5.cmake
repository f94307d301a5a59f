# Defines `vlaskew_hdf5`, and the lists VLASKEW_HDF5_LIBRARIES and VLASKEW_HDF5_ARCHIVES.
if(NOT DEFINED HDF5_PREFER_PARALLEL)
  set(HDF5_PREFER_PARALLEL ${VLASKEW_MPI})
endif()
find_package(HDF5 1.10.2 REQUIRED COMPONENTS C HL)
find_package(ZLIB REQUIRED)

set(folders ${HDF5_INCLUDE_DIRS})
set(libraries ${HDF5_HL_LIBRARIES} ${HDF5_LIBRARIES})
# A parallel HDF5 serves as a serial one too. Its headers include mpi.h.
if(HDF5_IS_PARALLEL)
  vlaskew_find_mpi(REQUIRED)
  list(APPEND folders ${VLASKEW_MPI_FOLDERS})
  list(APPEND libraries ${VLASKEW_MPI_LIBRARIES})
  set(definitions OMPI_SKIP_MPICXX MPICH_SKIP_MPICXX)
endif()

# For whatever includes hdf5.h. The installed library names the libraries themselves.
add_library(vlaskew_hdf5 INTERFACE)
target_include_directories(vlaskew_hdf5 SYSTEM INTERFACE ${folders})
target_compile_definitions(vlaskew_hdf5 INTERFACE ${definitions})
target_link_libraries(vlaskew_hdf5 INTERFACE ${libraries})

set(VLASKEW_HDF5_LIBRARIES ${libraries} ${ZLIB_LIBRARIES})

# For the program. Debian's shared HDF5 loads thirty more libraries for a driver that reads from the web, which takes
# a quarter of a short run. Its archives leave that out. They go before the shared ones, which are then dropped.
if(VLASKEW_STATIC_HDF5)
  set(archives ${libraries})
  list(FILTER archives INCLUDE REGEX "/libhdf5[^/]*[.]so$")
  list(TRANSFORM archives REPLACE "[.]so$" ".a")
  include(CheckCSourceCompiles)
  set(CMAKE_REQUIRED_INCLUDES ${folders})
  set(CMAKE_REQUIRED_LIBRARIES -Wl,--as-needed ${archives} ${libraries} ${ZLIB_LIBRARIES})
  unset(VLASKEW_HDF5_ARCHIVES_LINK CACHE) # it may be another HDF5 now
  check_c_source_compiles("#include <hdf5_hl.h>\nint main(void) { return H5DSis_scale(0); }"
                          VLASKEW_HDF5_ARCHIVES_LINK)
  if(VLASKEW_HDF5_ARCHIVES_LINK)
    set(VLASKEW_HDF5_ARCHIVES -Wl,--as-needed ${archives})
  endif()
  unset(CMAKE_REQUIRED_INCLUDES)
  unset(CMAKE_REQUIRED_LIBRARIES)
endif()
