# Linear waves, in theory and as fitted to a history.
vlaskew_add_folder()

# The Faddeeva function, for linear theory. Debian's libcerf has no CMake package.
find_library(VLASKEW_CERF_LIBRARY cerf REQUIRED)
find_path(VLASKEW_CERF_INCLUDE_DIR cerf.h REQUIRED)
target_include_directories(vlaskew SYSTEM PRIVATE ${VLASKEW_CERF_INCLUDE_DIR})
target_link_libraries(vlaskew PRIVATE ${VLASKEW_CERF_LIBRARY})
