add_library(pdec_runner STATIC
  checkpoint.cpp
  errors.cpp
  interruption.cpp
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
