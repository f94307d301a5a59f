# What follows from a problem alone, on the host: its validity, its initial state and its limits.
vlaskew_add_folder()
if(VLASKEW_OPENMP)
  target_link_libraries(vlaskew PRIVATE OpenMP::OpenMP_CXX)
endif()
