# Installs BUILD, moves the result, runs its program, and builds and runs a separate project against it.
function(run)
  execute_process(COMMAND ${ARGN} WORKING_DIRECTORY ${SCRATCH} COMMAND_ERROR_IS_FATAL ANY)
endfunction()

file(REMOVE_RECURSE ${SCRATCH})
file(MAKE_DIRECTORY ${SCRATCH})
run(${CMAKE_COMMAND} --install ${BUILD} --prefix ${SCRATCH}/first)
file(RENAME ${SCRATCH}/first ${SCRATCH}/moved)
run(${SCRATCH}/moved/${BINDIR}/vlaskew run linear_landau --set time.end=1)

# This project asks for version 0.1, as the programs of the first release do.
run(${CMAKE_COMMAND} -S ${SOURCE}/examples/cpp -B consumer -G ${GENERATOR} -DCMAKE_CXX_COMPILER=${COMPILER}
    -DCMAKE_PREFIX_PATH=${SCRATCH}/moved)
run(${CMAKE_COMMAND} --build consumer)
run(${SCRATCH}/consumer/landau)

# A project that asks for 0.1 must accept every later release, so the installed file is given their numbers.
file(GLOB_RECURSE version_file ${SCRATCH}/moved/*/vlaskewConfigVersion.cmake)
file(READ ${version_file} rules)
string(REGEX MATCH "set\\(PACKAGE_VERSION \"([0-9.]+)\"" ignored "${rules}")
set(present ${CMAKE_MATCH_1})
if(present VERSION_LESS 0.2.0)
  message(FATAL_ERROR "The installed package has version ${present}, so asking for 0.1 has tested nothing")
endif()
foreach(later 0.3.0 1.0.0 7.3.1)
  string(REPLACE ${present} ${later} changed "${rules}")
  file(WRITE ${SCRATCH}/${later}/vlaskewConfigVersion.cmake "${changed}")
  file(WRITE ${SCRATCH}/${later}/vlaskewConfig.cmake "")
  file(WRITE ${SCRATCH}/${later}/CMakeLists.txt
       "cmake_minimum_required(VERSION 3.22)\nproject(asker NONE)\n"
       "find_package(vlaskew 0.1 REQUIRED PATHS \"${SCRATCH}/${later}\" NO_DEFAULT_PATH)\n"
       "if(NOT vlaskew_VERSION STREQUAL ${later})\nmessage(FATAL_ERROR \"found \${vlaskew_VERSION}\")\nendif()\n")
  run(${CMAKE_COMMAND} -S ${later} -B ${later}/build -G ${GENERATOR})
endforeach()

if(NATIVE)
  execute_process(COMMAND ${CMAKE_CPACK_COMMAND} --config ${BUILD}/CPackConfig.cmake WORKING_DIRECTORY ${SCRATCH}
                  RESULT_VARIABLE status ERROR_VARIABLE complaint)
  if(status EQUAL 0 OR NOT complaint MATCHES "VLASKEW_NATIVE=OFF")
    message(FATAL_ERROR "CPack did not refuse a build that is tuned for this CPU: ${complaint}")
  endif()
endif()
file(REMOVE_RECURSE ${SCRATCH})
