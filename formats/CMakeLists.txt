add_library(pdec_formats STATIC
  container.cpp
  csv_cells.cpp
  csv_reader.cpp
  encoding.cpp
  grid_writers.cpp
  gridded.cpp
  input_file.cpp
  inputs.cpp
  npy.cpp
  pending_file.cpp
  vtk.cpp
  zip.cpp)
target_link_libraries(pdec_formats PUBLIC Boost::headers fmt::fmt)
# A built solver looks values up in its data.
set_target_properties(pdec_formats PROPERTIES POSITION_INDEPENDENT_CODE ON CXX_VISIBILITY_PRESET hidden)
