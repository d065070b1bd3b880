# pdec_add_solver(TARGET FILE [STATIC | SHARED] [CPU name] [SET name=value...] [SOLVE scheme])
#
# A library TARGET with the header TARGET.h, built from a .pde file. It is built again when that
# file, or one that it reads, changes.
function(pdec_add_solver target file)
  cmake_parse_arguments(PARSE_ARGV 2 own "STATIC;SHARED" "CPU;SOLVE" "SET")
  if(own_UNPARSED_ARGUMENTS)
    message(FATAL_ERROR "pdec_add_solver does not know the arguments: ${own_UNPARSED_ARGUMENTS}")
  endif()
  if(NOT TARGET pdec::pdec)
    find_program(PDEC_EXECUTABLE pdec REQUIRED)
    add_executable(pdec::pdec IMPORTED GLOBAL)
    set_target_properties(pdec::pdec PROPERTIES IMPORTED_LOCATION "${PDEC_EXECUTABLE}")
  endif()

  list(TRANSFORM own_SET PREPEND --set= OUTPUT_VARIABLE options)
  if(own_CPU)
    list(APPEND options "--cpu=${own_CPU}")
  endif()
  if(own_SOLVE)
    list(APPEND options "--solve=${own_SOLVE}")
  endif()
  set(kind "")  # as BUILD_SHARED_LIBS says
  if(own_STATIC)
    set(kind STATIC)
  elseif(own_SHARED)
    set(kind SHARED)
  endif()

  get_filename_component(source "${file}" ABSOLUTE)
  set(folder "${CMAKE_CURRENT_BINARY_DIR}/${target}_solver")
  set(object "${folder}/${target}.o")
  add_custom_command(OUTPUT "${object}" "${folder}/${target}.h"
    COMMAND pdec::pdec build "${source}" -o "${object}" --depfile "${object}.d" ${options}
    DEPENDS "${source}" "$<TARGET_FILE:pdec::pdec>"
    DEPFILE "${object}.d"
    COMMENT "Building the solver ${target}"
    VERBATIM)

  get_property(languages GLOBAL PROPERTY ENABLED_LANGUAGES)
  set(language CXX)
  if("C" IN_LIST languages)
    set(language C)
  endif()
  find_package(Threads REQUIRED)
  add_library(${target} ${kind} "${object}" "${folder}/${target}.h")
  set_target_properties(${target} PROPERTIES LINKER_LANGUAGE ${language})
  target_include_directories(${target} INTERFACE "${folder}")
  target_link_libraries(${target} PRIVATE m Threads::Threads)
endfunction()
