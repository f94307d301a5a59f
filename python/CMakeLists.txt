# The Python package. In the build tree it can be imported from this folder: PYTHONPATH=build/python.
find_package(Python 3.11 REQUIRED COMPONENTS Interpreter Development.Module)
# A pybind11 that pip installed suits that interpreter better than the system's does.
execute_process(COMMAND ${Python_EXECUTABLE} -m pybind11 --cmakedir
                OUTPUT_VARIABLE pybind11_hint OUTPUT_STRIP_TRAILING_WHITESPACE ERROR_QUIET)
find_package(pybind11 CONFIG REQUIRED HINTS ${pybind11_hint})

set(package ${CMAKE_CURRENT_BINARY_DIR}/vlaskew)
file(GLOB sources CONFIGURE_DEPENDS bindings/*.cpp)
pybind11_add_module(vlaskew_python NO_EXTRAS ${sources})
vlaskew_compile_together(vlaskew_python ${sources})
set_target_properties(vlaskew_python PROPERTIES OUTPUT_NAME _core LIBRARY_OUTPUT_DIRECTORY ${package}
                                                INSTALL_RPATH_USE_LINK_PATH ON)
target_link_libraries(vlaskew_python PRIVATE vlaskew)
target_include_directories(vlaskew_python PRIVATE ${PROJECT_SOURCE_DIR}/src)
target_compile_definitions(vlaskew_python PRIVATE VLASKEW_VERSION="${PROJECT_VERSION}")
# None of this runs in a time step, and pybind11 is slow to optimise.
target_compile_options(vlaskew_python PRIVATE -O1)

if(SKBUILD)
  install(TARGETS vlaskew_python LIBRARY DESTINATION vlaskew)
  install(TARGETS vlaskew_program RUNTIME DESTINATION ${SKBUILD_SCRIPTS_DIR})
  return()
endif()

# Links, so that an edit needs no rebuild.
file(GLOB_RECURSE modules CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR}/vlaskew
     vlaskew/*.py vlaskew/*.pyi vlaskew/py.typed)
foreach(module IN LISTS modules)
  get_filename_component(folder ${package}/${module} DIRECTORY)
  file(MAKE_DIRECTORY ${folder})
  file(CREATE_LINK ${CMAKE_CURRENT_SOURCE_DIR}/vlaskew/${module} ${package}/${module} SYMBOLIC COPY_ON_ERROR)
endforeach()

# As pip's script of this name, it serves `vlaskew plot`.
file(GENERATE OUTPUT $<TARGET_FILE_DIR:vlaskew_program>/vlaskew-python
     CONTENT "#!/bin/sh
PYTHONSAFEPATH=1 PYTHONPATH='${CMAKE_CURRENT_BINARY_DIR}' exec '${Python_EXECUTABLE}' -m vlaskew \"$@\"
"
     FILE_PERMISSIONS OWNER_READ OWNER_WRITE OWNER_EXECUTE GROUP_READ GROUP_EXECUTE WORLD_READ WORLD_EXECUTE)

if(VLASKEW_TESTS)
  add_test(NAME python COMMAND ${Python_EXECUTABLE} -m pytest WORKING_DIRECTORY ${PROJECT_SOURCE_DIR})
  # The longest test, so it starts first.
  set_tests_properties(python PROPERTIES LABELS python COST 100 ENVIRONMENT_MODIFICATION
    "PYTHONPATH=set:${CMAKE_CURRENT_BINARY_DIR};PATH=path_list_prepend:$<TARGET_FILE_DIR:vlaskew_program>")
endif()
