if(VLASKEW_PYTHON)
  find_package(Python 3.11 REQUIRED COMPONENTS Interpreter)
  # The warning filters in pyproject.toml would import vlaskew, which these tests must run without.
  add_test(NAME reference_programs COMMAND ${Python_EXECUTABLE} -m pytest -o filterwarnings=error tests/reference
           WORKING_DIRECTORY ${PROJECT_SOURCE_DIR})
  set_tests_properties(reference_programs PROPERTIES LABELS "python;quick" ENVIRONMENT OMP_NUM_THREADS=1)
endif()
