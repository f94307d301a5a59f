# Run with -DRULES=FILE, where the file calls check_folder for each folder.
#
# kernels/cpu/NAME is in the layer of kernels/NAME. A portable file may include only the tuned code of its own folder,
# and only under the #if of the CPU tuning, so that a build without the tuning never reads kernels/cpu/.
cmake_minimum_required(VERSION 3.22)

function(check_folder path visible)
  list(GET visible 0 own)
  file(GLOB files ${path}/*.cpp ${path}/*.hpp)
  foreach(file IN LISTS files)
    file(STRINGS ${file} lines REGEX "^#(include \".*/|if|elif|else|endif)")
    set(guarded OFF)
    foreach(line IN LISTS lines)
      if(NOT line MATCHES "^#include")
        string(REGEX MATCH "^#if VLASKEW_(CPU_TUNING|OPENMP_BESIDE_KOKKOS)" guarded "${line}")
        continue()
      endif()
      string(REGEX REPLACE "^#include \"(.*)/.*" "\\1" folder "${line}")
      string(REGEX REPLACE "^kernels/cpu/" "kernels/" layer ${folder})
      if(NOT layer STREQUAL "vlaskew" AND NOT layer IN_LIST visible)
        message(SEND_ERROR "${file} may not ${line}")
      elseif(NOT layer STREQUAL folder AND NOT path MATCHES "/kernels/cpu/[^/]+$"
             AND NOT (guarded AND layer STREQUAL own))
        message(SEND_ERROR "${file} may ${line} only as a hook of its own folder, under #if VLASKEW_CPU_TUNING")
      endif()
    endforeach()
  endforeach()
endfunction()

include(${RULES})
