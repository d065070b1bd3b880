find_package(GTest REQUIRED)
# The system's own, which sees the packages that it installs.
find_program(Python3_EXECUTABLE python3 HINTS /usr/bin)
find_package(Python3 REQUIRED COMPONENTS Interpreter)
find_package(rapidcheck REQUIRED)
include(GoogleTest)

add_executable(pdec_tests
  check/algebra_test.cpp
  check/random_problem.cpp
  check/soundness_test.cpp
  check/spectrum_test.cpp
  check/table_test.cpp
  compiler/code_cache_test.cpp
  compiler/corrected_test.cpp
  compiler/discretize_test.cpp
  compiler/line_solver_test.cpp
  compiler/order_test.cpp
  compiler/plan_test.cpp
  compiler/scheme_choice_test.cpp
  compiler/solver_property_test.cpp
  compiler/sweep_property_test.cpp
  compiler/system_test.cpp
  dsl/diagnostic_test.cpp
  dsl/expr_test.cpp
  dsl/parser_test.cpp
  fuzz/targets_test.cpp
  runtime/checkpoint_test.cpp
  runtime/governor_test.cpp
  runtime/solver_test.cpp
  support.cpp)
# Tests wait on the compiler far longer than on their own code.
target_compile_options(pdec_tests PRIVATE -O0)
target_compile_definitions(pdec_tests PRIVATE PDEC_SOURCE_DIR="${PROJECT_SOURCE_DIR}")
target_link_libraries(pdec_tests PRIVATE pdec_driver pdec_fuzz_targets Eigen3::Eigen GTest::gmock
  GTest::gtest_main rapidcheck)
set(own_cache XDG_CACHE_HOME=${CMAKE_CURRENT_BINARY_DIR}/cache)
gtest_discover_tests(pdec_tests DISCOVERY_MODE PRE_TEST PROPERTIES ENVIRONMENT ${own_cache})

# A program of its own, since it replaces `new`.
add_executable(pdec_guard_tests guards/guarded_heap.cpp guards/kernels_test.cpp)
target_compile_definitions(pdec_guard_tests PRIVATE PDEC_SOURCE_DIR="${PROJECT_SOURCE_DIR}")
target_link_libraries(pdec_guard_tests PRIVATE pdec_driver GTest::gtest_main)
gtest_discover_tests(pdec_guard_tests DISCOVERY_MODE PRE_TEST PROPERTIES ENVIRONMENT ${own_cache})

# Each .pde file with expectations is a test, at each vector width.
file(GLOB_RECURSE cases CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} cases/*.pde
  ${PROJECT_SOURCE_DIR}/examples/*.pde)
list(FILTER cases EXCLUDE REGEX "/inputs/|examples/(papers/|embed/|[^/]*$)")
foreach(case IN LISTS cases)
  add_test(NAME ${case}
    COMMAND Python3::Interpreter conform.py $<TARGET_FILE:pdec> ${case}
    WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR})
  set_tests_properties(${case} PROPERTIES ENVIRONMENT ${own_cache})
endforeach()

# The rest of the arguments name a part of the file's tests.
function(add_python_test name file)
  add_test(NAME ${name} COMMAND Python3::Interpreter -B ${file} $<TARGET_FILE:pdec> ${ARGN}
    WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR})
  set_tests_properties(${name} PROPERTIES
    ENVIRONMENT "PYTHONPATH=${CMAKE_CURRENT_SOURCE_DIR};${own_cache}")
endfunction()

add_python_test(cli cli/command_line_test.py)
add_python_test(cache cli/cache_test.py)
add_python_test(sweep cli/sweep_test.py)
add_python_test(repl cli/repl_test.py)
add_python_test(build/libraries embed/build_test.py Libraries)
add_python_test(build/executables embed/build_test.py Executables)
add_python_test(build/examples embed/build_test.py Examples)
add_python_test(limits cli/limits_test.py)
add_python_test(install install_test.py)
add_python_test(dev dev_test.py)
add_python_test(papers papers_test.py)
add_python_test(dense compiler/dense_test.py)
add_python_test(mends check/mends_test.py)
add_python_test(inputs files/input_test.py)
add_python_test(outputs files/output_test.py)
add_python_test(faults files/fault_test.py)
add_python_test(checkpoints files/checkpoint_test.py)
add_python_test(docs docs_test.py)
if(TARGET pdec_mpich)
  foreach(part Agreement Choices Files Failures)
    string(TOLOWER ${part} name)
    add_python_test(ranks/${name} ranks/ranks_test.py ${part})
  endforeach()
endif()
