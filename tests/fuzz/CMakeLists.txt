# libFuzzer on the configuration reader (docs/configuration.md). Only the reader is built, with sanitizers.
if(NOT VLASKEW_FUZZ)
  return()
endif()
if(NOT CMAKE_CXX_COMPILER_ID MATCHES "Clang")
  message(FATAL_ERROR "VLASKEW_FUZZ needs clang: configure with -DCMAKE_CXX_COMPILER=clang++")
endif()
find_package(tomlplusplus REQUIRED)
find_package(muparser REQUIRED)

file(GLOB reader CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/src/config/*.cpp)
list(FILTER reader EXCLUDE REGEX "/(advice|examples)\\.cpp$")
file(GLOB checks CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/src/problem/*.cpp)
list(FILTER checks INCLUDE REGEX "/(validate[a-z_]*|timeline|axes|formula|units)\\.cpp$")
add_executable(fuzz_configuration configuration.cpp ${reader} ${checks})
vlaskew_compile_together(fuzz_configuration ${reader} ${checks})
target_include_directories(fuzz_configuration PRIVATE ${PROJECT_SOURCE_DIR}/include ${PROJECT_SOURCE_DIR}/src)
target_link_libraries(fuzz_configuration PRIVATE tomlplusplus::tomlplusplus muparser::muparser fmt::fmt
                                                 ${VLASKEW_UDUNITS_LIBRARY})
target_compile_options(fuzz_configuration PRIVATE -O1 -gline-tables-only -fsanitize=fuzzer,address,undefined
                                                  -fno-sanitize-recover=all)
target_link_options(fuzz_configuration PRIVATE -fsanitize=fuzzer,address,undefined)
