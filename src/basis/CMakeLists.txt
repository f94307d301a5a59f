# The Hermite functions and the grid, on the host.
find_package(LAPACK REQUIRED)
vlaskew_add_folder()
target_link_libraries(vlaskew PRIVATE LAPACK::LAPACK)
