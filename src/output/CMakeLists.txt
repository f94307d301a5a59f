# The output file: its format, and how it reaches the disk.
set(HDF5_PREFER_PARALLEL OFF)
find_package(HDF5 1.10.2 REQUIRED COMPONENTS C HL)
find_package(ZLIB REQUIRED)

vlaskew_add_folder()
target_include_directories(vlaskew SYSTEM PRIVATE ${HDF5_INCLUDE_DIRS})
target_link_libraries(vlaskew PRIVATE ${HDF5_HL_LIBRARIES} ${HDF5_LIBRARIES} ${ZLIB_LIBRARIES})
