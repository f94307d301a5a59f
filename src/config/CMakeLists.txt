# Reading and writing configurations, and the shipped examples.
find_package(tomlplusplus REQUIRED)
find_package(muparser REQUIRED)
find_package(Threads REQUIRED)

# Each file of configs/ becomes an entry {"name", R"(text)"} of examples.inc.
file(GLOB configs CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/configs/*.toml)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${configs})
set(entries "")
foreach(config IN LISTS configs)
  get_filename_component(name ${config} NAME_WE)
  file(READ ${config} text)
  string(APPEND entries "{\"${name}\", R\"toml(${text})toml\"},\n")
endforeach()
file(CONFIGURE OUTPUT examples.inc CONTENT "@entries@" @ONLY)

vlaskew_add_folder()
target_include_directories(vlaskew PRIVATE ${CMAKE_CURRENT_BINARY_DIR})
target_link_libraries(vlaskew PRIVATE tomlplusplus::tomlplusplus muparser::muparser Threads::Threads)

# UDUNITS-2 has no CMake package.
find_library(VLASKEW_UDUNITS_LIBRARY udunits2 REQUIRED)
find_path(VLASKEW_UDUNITS_INCLUDE_DIR udunits2.h PATH_SUFFIXES udunits2 REQUIRED)
target_include_directories(vlaskew SYSTEM PRIVATE ${VLASKEW_UDUNITS_INCLUDE_DIR})
target_link_libraries(vlaskew PRIVATE ${VLASKEW_UDUNITS_LIBRARY})
