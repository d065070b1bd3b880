# CMake would pair Clang with LLVM's tools, whose linker lacks an option that is used below.
find_program(PDEC_GNU_LD NAMES ld.bfd ld REQUIRED)
find_program(PDEC_GNU_OBJCOPY objcopy REQUIRED)

# pdec_prelink(NAME EXPORTS symbol... LIBRARIES target...)
#
# Joins static libraries and the C++ standard library into NAME.o in the build folder, in which only
# the given symbols are global. `pdec build` carries such objects, and links them to a program's
# code. Since all else is local, solvers of any version can share a program that is not C++.
function(pdec_prelink name)
  cmake_parse_arguments(PARSE_ARGV 1 own "" "" "EXPORTS;LIBRARIES")
  execute_process(COMMAND ${CMAKE_CXX_COMPILER} -print-file-name=libstdc++.a
    OUTPUT_VARIABLE standard_library OUTPUT_STRIP_TRAILING_WHITESPACE)
  if(NOT EXISTS "${standard_library}")
    message(FATAL_ERROR "pdec needs the static C++ library, libstdc++.a")
  endif()
  set(object ${PROJECT_BINARY_DIR}/${name}.o)
  list(TRANSFORM own_EXPORTS PREPEND --undefined= OUTPUT_VARIABLE roots)
  list(TRANSFORM own_EXPORTS PREPEND --keep-global-symbol= OUTPUT_VARIABLE kept)
  list(TRANSFORM own_LIBRARIES REPLACE ".+" "$<TARGET_FILE:\\0>" OUTPUT_VARIABLE archives)
  # objcopy makes no "unique" symbol local, so those are first made weak.
  add_custom_command(OUTPUT ${object}
    COMMAND ${PDEC_GNU_LD} --relocatable --force-group-allocation --gc-sections ${roots}
      -o ${object} ${archives} ${standard_library}
    COMMAND ${PDEC_GNU_OBJCOPY} --wildcard --weaken-symbol=_Z* ${object}
    COMMAND ${PDEC_GNU_OBJCOPY} ${kept} ${object}
    COMMAND ${PDEC_GNU_OBJCOPY} --strip-unneeded ${object}
    DEPENDS ${own_LIBRARIES}
    VERBATIM)
  add_custom_target(${name} DEPENDS ${object})
endfunction()
