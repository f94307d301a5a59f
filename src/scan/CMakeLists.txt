# Many runs at once.
find_package(Threads REQUIRED)
vlaskew_add_folder()
target_link_libraries(vlaskew PRIVATE Threads::Threads)
if(TARGET OpenMP::OpenMP_CXX)
  set_source_files_properties(threads.cpp TARGET_DIRECTORY vlaskew PROPERTIES COMPILE_OPTIONS "${OpenMP_CXX_FLAGS}")
endif()
