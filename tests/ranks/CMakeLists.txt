vlaskew_add_tests(ranks_tests vlaskew_cli)

get_target_property(launcher vlaskew_cli MPIEXEC)
if(NOT launcher)
  return()
endif()
# For Open MPI: allow root and more ranks than cores, which yield while they wait; shared memory and loopback only.
set(environment OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1 OMPI_MCA_rmaps_base_oversubscribe=1
                PRTE_MCA_rmaps_default_mapping_policy=:oversubscribe OMPI_MCA_mpi_yield_when_idle=1 OMPI_MCA_pml=ob1
                OMPI_MCA_btl=self,vader OMPI_MCA_oob_tcp_if_include=lo OMP_NUM_THREADS=1 ASAN_OPTIONS=detect_leaks=0)
foreach(ranks 2 3)
  set(name "${ranks} MPI ranks agree with one process")
  add_test(NAME ${name} COMMAND ${launcher} -n ${ranks} $<TARGET_FILE:ranks_tests> [mpi])
  set_tests_properties(${name} PROPERTIES LABELS slow TIMEOUT 600 ENVIRONMENT "${environment}")
endforeach()
# On a CPU a device's memory is the host's, so the way of a GPU-aware MPI can be taken too.
if(NOT VLASKEW_GPU)
  set_property(TEST ${name} APPEND PROPERTY ENVIRONMENT VLASKEW_GPU_AWARE_MPI=1)
endif()
