# `cmake --install` and the .deb (docs/installing.md).

# A Kokkos or HDF5 outside the system's folders must still be found after installing.
set_target_properties(vlaskew_program PROPERTIES INSTALL_RPATH_USE_LINK_PATH ON)
# A wheel has its own layout (python/CMakeLists.txt), and a parent project its own packages.
if(SKBUILD OR NOT PROJECT_IS_TOP_LEVEL)
  return()
endif()

include(CMakePackageConfigHelpers)
set(package_folder ${CMAKE_INSTALL_LIBDIR}/cmake/vlaskew)
install(TARGETS vlaskew_program)
install(TARGETS vlaskew EXPORT vlaskewTargets)
install(DIRECTORY include/vlaskew TYPE INCLUDE)
install(DIRECTORY docs/ TYPE DOC)
install(FILES LICENSE TYPE DOC RENAME copyright)
install(EXPORT vlaskewTargets NAMESPACE vlaskew:: DESTINATION ${package_folder})
configure_package_config_file(cmake/vlaskewConfig.cmake.in package/vlaskewConfig.cmake
                              INSTALL_DESTINATION ${package_folder})
write_basic_package_version_file(package/vlaskewConfigVersion.cmake COMPATIBILITY AnyNewerVersion)
install(DIRECTORY ${PROJECT_BINARY_DIR}/package/ DESTINATION ${package_folder})

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The vlaskew developers")
set(CPACK_PACKAGE_DESCRIPTION "The vlaskew program, and the C++ library with its headers and CMake package.")
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
# Only those who link the library need these.
set(CPACK_DEBIAN_PACKAGE_SUGGESTS "libtrilinos-kokkos-dev, libhdf5-dev, \
libfmt-dev, libtomlplusplus-dev, libmuparser-dev, libudunits2-dev, libcerf-dev, liblapack-dev, zlib1g-dev")
set(CPACK_VLASKEW_NATIVE ${VLASKEW_NATIVE})
set(CPACK_PROJECT_CONFIG_FILE ${PROJECT_SOURCE_DIR}/cmake/RefuseNativePackage.cmake)
include(CPack)
