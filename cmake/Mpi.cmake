# Sets MPI_CXX_FOUND, VLASKEW_MPI_FOLDERS and VLASKEW_MPI_LIBRARIES. Further arguments go to find_package.
#
# Only MPI's C interface is used, but from C++. So the search is for that compiler: where the C compiler is itself a
# wrapper such as mpicc or Cray's cc, a search for C succeeds without finding out where mpi.h lies.
macro(vlaskew_find_mpi)
  set(MPI_CXX_SKIP_MPICXX ON)
  # A wrapper for C tells which MPI is meant, even if another comes first on the PATH.
  get_filename_component(wrappers "${CMAKE_C_COMPILER}" DIRECTORY)
  if(CMAKE_C_COMPILER MATCHES "/mpi[^/]*$" AND NOT MPI_HOME AND NOT DEFINED ENV{MPI_HOME})
    get_filename_component(MPI_HOME "${wrappers}" DIRECTORY)
  elseif(DEFINED ENV{CRAY_MPICH_DIR} AND NOT MPI_HOME AND NOT DEFINED ENV{MPI_HOME})
    set(MPI_HOME $ENV{CRAY_MPICH_DIR})
  endif()
  find_package(MPI ${ARGN} COMPONENTS CXX)
  set(VLASKEW_MPI_FOLDERS ${MPI_CXX_INCLUDE_DIRS})
  set(VLASKEW_MPI_LIBRARIES ${MPI_CXX_LIBRARIES})
  list(FILTER VLASKEW_MPI_LIBRARIES EXCLUDE REGEX "/libmpi_cxx[.]")

  # Cray's MPICH reaches a GPU's memory only if the program links its transport library. It calls none of it by name.
  if(VLASKEW_GPU AND DEFINED ENV{CRAY_MPICH_ROOTDIR})
    if(Kokkos_ENABLE_CUDA)
      set(transport mpi_gtl_cuda)
    else()
      set(transport mpi_gtl_hsa)
    endif()
    find_library(VLASKEW_CRAY_GTL ${transport} HINTS $ENV{CRAY_MPICH_ROOTDIR}/gtl/lib)
    if(VLASKEW_CRAY_GTL)
      list(APPEND VLASKEW_MPI_LIBRARIES -Wl,--push-state,--no-as-needed ${VLASKEW_CRAY_GTL} -Wl,--pop-state)
    else()
      message(WARNING "Cray's lib${transport} was not found, so leave MPICH_GPU_SUPPORT_ENABLED unset (see docs/gpus.md).")
    endif()
  endif()
endmacro()
