cmake_minimum_required(VERSION 3.25)
project(pdec VERSION 0.1.0 LANGUAGES C CXX)  # LLVM's CMake package needs C

set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)
if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release)
endif()
# The speed that users see is in generated code, so -O3 would only lengthen the build.
set(CMAKE_CXX_FLAGS_RELEASE "-O2")

# Grid coordinates and constants must round as their formulas say, on every processor.
add_compile_options(-ffp-contract=off)
# Another compiler's new warning should not stop someone who only wants to install pdec.
option(PDEC_WERROR "Treat warnings as errors" OFF)
# Designated initializers leave members at their defaults on purpose.
add_compile_options(-Wall -Wextra $<$<BOOL:${PDEC_WERROR}>:-Werror> -Wno-missing-field-initializers)
include_directories(${PROJECT_SOURCE_DIR})

option(PDEC_FUZZ "Build the fuzzers, and all else under the sanitizers; it needs Clang" OFF)
if(PDEC_FUZZ)
  set(CMAKE_CXX_FLAGS_RELEASE "-O1 -gline-tables-only")
  set(sanitizers -fsanitize=fuzzer-no-link,address,undefined -fno-sanitize-recover=all)
  add_compile_options(${sanitizers} -D_GLIBCXX_ASSERTIONS)
  add_link_options(${sanitizers})
endif()

find_package(Boost 1.74 REQUIRED)
find_package(CLI11 REQUIRED)
find_package(Eigen3 3.4 REQUIRED NO_MODULE)
find_package(fmt REQUIRED)
find_package(LLVM 19.1 REQUIRED CONFIG HINTS /usr/lib/llvm-19/lib/cmake/llvm)
find_package(nlohmann_json REQUIRED)
find_package(Threads REQUIRED)
find_package(PkgConfig REQUIRED)
pkg_check_modules(cairo REQUIRED cairo-svg)
pkg_check_modules(libedit REQUIRED IMPORTED_TARGET libedit)

include(cmake/prelink.cmake)
add_subdirectory(formats)
add_subdirectory(dsl)
add_subdirectory(runtime)
add_subdirectory(runner)
add_subdirectory(compiler)

# The build folder is a CMake package too.
set(program_from_package bin/pdec)
configure_file(cmake/pdecConfig.cmake.in pdecConfig.cmake @ONLY)
configure_file(cmake/pdec_add_solver.cmake pdec_add_solver.cmake COPYONLY)

include(cmake/install.cmake)

option(PDEC_TESTS "Build the tests, which need GoogleTest and RapidCheck" OFF)
if(PDEC_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
if(PDEC_TESTS OR PDEC_FUZZ)
  add_subdirectory(tests/fuzz)
endif()
