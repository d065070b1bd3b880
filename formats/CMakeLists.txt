add_library(pdec_formats STATIC
  pending_file.cpp)
target_link_libraries(pdec_formats PUBLIC fmt::fmt)
