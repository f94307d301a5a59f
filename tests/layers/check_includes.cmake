# Run with -DRULES=FILE, where the file calls check_folder for each folder.
cmake_minimum_required(VERSION 3.22)

function(check_folder path visible)
  file(GLOB files ${path}/*.cpp ${path}/*.hpp)
  foreach(file IN LISTS files)
    file(STRINGS ${file} lines REGEX "^#include \".*/")
    foreach(line IN LISTS lines)
      string(REGEX REPLACE "^#include \"(.*)/.*" "\\1" folder "${line}")
      if(NOT folder STREQUAL "vlaskew" AND NOT folder IN_LIST visible)
        message(SEND_ERROR "${file} may not ${line}")
      endif()
    endforeach()
  endforeach()
endfunction()

include(${RULES})
