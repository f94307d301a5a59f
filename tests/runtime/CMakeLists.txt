# A program of its own, since the others keep one Runtime for all of their tests.
add_executable(runtime_test second_runtime.cpp)
target_link_libraries(runtime_test PRIVATE vlaskew)
add_test(NAME "a second Runtime serves after the first has ended" COMMAND runtime_test)
set_tests_properties("a second Runtime serves after the first has ended" PROPERTIES LABELS quick)
