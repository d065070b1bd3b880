set(library_file ${CMAKE_CURRENT_SOURCE_DIR}/lib/schemes.pde)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${library_file})
file(READ ${library_file} LIBRARY_TEXT)
configure_file(lib/embedded.cpp.in embedded.cpp @ONLY)

add_library(pdec_dsl STATIC
  ${CMAKE_CURRENT_BINARY_DIR}/embedded.cpp
  calculus.cpp
  decisions.cpp
  diagnostic.cpp
  evaluate.cpp
  expr.cpp
  expr_printer.cpp
  fingerprint.cpp
  functions.cpp
  library.cpp
  linear_form.cpp
  logical_lines.cpp
  operator_numbers.cpp
  parser.cpp
  program_scope.cpp
  resolve.cpp
  resolve_assertion.cpp
  resolve_boundary.cpp
  resolve_derivative.cpp
  resolve_event.cpp
  resolve_expression.cpp
  resolve_grid.cpp
  resolve_grid_function.cpp
  resolve_input.cpp
  resolve_output.cpp
  resolve_solve.cpp
  resolve_system.cpp
  small_matrix.cpp
  source.cpp)
target_link_libraries(pdec_dsl PUBLIC pdec_formats PRIVATE Boost::headers)
