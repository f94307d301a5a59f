# Programs written for earlier releases, which every later one must build and run. Never adapt them to a change.
foreach(release 86207da 9dc1053)
  add_executable(released_${release} release_${release}.cpp)
  target_link_libraries(released_${release} PRIVATE vlaskew)
  # They leave out the members that later releases append to a struct.
  target_compile_options(released_${release} PRIVATE -O0 -Wno-missing-field-initializers)
  add_test(NAME released_${release} COMMAND released_${release})
  set_tests_properties(released_${release} PROPERTIES LABELS quick)
endforeach()

if(VLASKEW_PYTHON)
  find_package(Python 3.11 REQUIRED COMPONENTS Interpreter)
  add_test(NAME released_python COMMAND ${Python_EXECUTABLE} -m pytest tests/released
           WORKING_DIRECTORY ${PROJECT_SOURCE_DIR})
  set_tests_properties(released_python PROPERTIES LABELS python ENVIRONMENT PYTHONPATH=${PROJECT_BINARY_DIR}/python)
endif()
