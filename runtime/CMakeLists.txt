add_library(pdec_runtime STATIC
  axis.cpp
  diagnosis.cpp
  failure.cpp
  interpolation.cpp
  readings.cpp
  scheduler.cpp
  solver.cpp
  storage.cpp
  team.cpp)
target_link_libraries(pdec_runtime PUBLIC Threads::Threads PRIVATE Boost::headers fmt::fmt)
