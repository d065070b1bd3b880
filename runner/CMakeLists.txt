add_library(pdec_runner STATIC
  checkpoint.cpp
  errors.cpp
  interruption.cpp
  mpi/launch.cpp
  mpi/shared_write.cpp
  output.cpp
  plot/cairo.cpp
  plot/canvas.cpp
  plot/figure.cpp
  plot/picture.cpp
  plot/plot.cpp
  plot/ruler.cpp
  plot/traces.cpp
  progress_bar.cpp
  recorder.cpp
  report.cpp
  results.cpp
  stepping.cpp
  views.cpp)
# Only Cairo's headers: the library is loaded when it is needed.
target_include_directories(pdec_runner SYSTEM PUBLIC ${cairo_INCLUDE_DIRS})
target_link_libraries(pdec_runner
  PUBLIC pdec_formats pdec_dsl pdec_runtime nlohmann_json::nlohmann_json ${CMAKE_DL_LIBS})

add_library(pdec_executable STATIC executable.cpp)
target_link_libraries(pdec_executable PRIVATE pdec_runner CLI11::CLI11)
pdec_prelink(executable_runtime EXPORTS main
  LIBRARIES pdec_executable pdec_runner pdec_dsl pdec_runtime pdec_formats pdec_fmt)

# A module for each MPI that is installed. pdec loads one only under that MPI's mpiexec.
option(PDEC_WITH_MPI "Build the modules for mpiexec, as far as an MPI is installed" ON)
add_custom_target(pdec_mpi_modules)
function(add_mpi_module name package)
  pkg_check_modules(${name} IMPORTED_TARGET ${package})
  if(NOT ${name}_FOUND)
    return()
  endif()
  add_library(pdec_${name} MODULE mpi/mpi_network.cpp)
  target_compile_definitions(pdec_${name} PRIVATE MPICH_SKIP_MPICXX OMPI_SKIP_MPICXX)
  target_include_directories(pdec_${name} SYSTEM PRIVATE ${${name}_INCLUDE_DIRS})
  target_link_libraries(pdec_${name} PRIVATE ${${name}_LINK_LIBRARIES})
  set_target_properties(pdec_${name} PROPERTIES PREFIX "" OUTPUT_NAME ${name}
    LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/lib/pdec)
  add_dependencies(pdec_mpi_modules pdec_${name})
endfunction()
if(PDEC_WITH_MPI)
  add_mpi_module(mpich mpich)
  add_mpi_module(openmpi ompi-c)
endif()
