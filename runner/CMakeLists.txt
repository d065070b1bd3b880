add_library(pdec_runner STATIC
  errors.cpp
  interruption.cpp
  picture.cpp
  progress_bar.cpp
  report.cpp
  results.cpp
  stepping.cpp)
target_link_libraries(pdec_runner PUBLIC pdec_formats pdec_dsl pdec_runtime nlohmann_json::nlohmann_json)

add_library(pdec_executable STATIC executable.cpp)
target_link_libraries(pdec_executable PRIVATE pdec_runner CLI11::CLI11)
pdec_prelink(executable_runtime EXPORTS main
  LIBRARIES pdec_executable pdec_runner pdec_dsl pdec_formats pdec_runtime pdec_fmt)
