# Language level and flags for all of the project's targets.
if(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()
if(NOT CMAKE_CXX_STANDARD)
  set(CMAKE_CXX_STANDARD 17)
endif()
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})

find_program(VLASKEW_CCACHE ccache)
if(VLASKEW_CCACHE AND NOT DEFINED CMAKE_CXX_COMPILER_LAUNCHER)
  set(CMAKE_CXX_COMPILER_LAUNCHER ${VLASKEW_CCACHE})
endif()

include(CheckCXXCompilerFlag)
check_cxx_compiler_flag(-march=native VLASKEW_HAS_MARCH_NATIVE)

add_compile_options(-Wall -Wextra $<$<BOOL:${VLASKEW_WERROR}>:-Werror>)
if(VLASKEW_SANITIZE)
  add_compile_options(-fsanitize=address,undefined -fno-sanitize-recover=all -fno-omit-frame-pointer)
  # The instrumentation makes g++ see faults in its own <regex>.
  add_compile_options($<$<CXX_COMPILER_ID:GNU>:-Wno-maybe-uninitialized>)
  add_link_options(-fsanitize=address,undefined)
endif()

# Compiles these sources of a target as one unit, since most of a file's time goes into its headers. Their file-local
# names must differ.
function(vlaskew_compile_together target)
  if(NOT VLASKEW_UNITY)
    return()
  endif()
  set(sources ${ARGN})
  list(TRANSFORM sources PREPEND ${CMAKE_CURRENT_SOURCE_DIR}/ REGEX "^[^/]")
  list(GET sources 0 first)
  get_filename_component(folder ${first} DIRECTORY)
  file(RELATIVE_PATH group ${PROJECT_SOURCE_DIR} ${folder})
  string(MAKE_C_IDENTIFIER ${group} group)
  set_target_properties(${target} PROPERTIES UNITY_BUILD ON UNITY_BUILD_MODE GROUP)
  set_source_files_properties(${sources} TARGET_DIRECTORY ${target} PROPERTIES UNITY_GROUP ${group})
endfunction()
