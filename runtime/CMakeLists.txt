add_library(pdec_runtime STATIC
  axis.cpp
  diagnosis.cpp
  energy_bounds.cpp
  failure.cpp
  fft.cpp
  interpolation.cpp
  iteration.cpp
  line_transform.cpp
  linear_solver.cpp
  local_energy.cpp
  numbering.cpp
  numbers.cpp
  projection.cpp
  readings.cpp
  rehearsal.cpp
  rows.cpp
  scheduler.cpp
  service.cpp
  snapshot.cpp
  solver.cpp
  sparse_matrix.cpp
  sparse_solve.cpp
  spectral.cpp
  steady.cpp
  stepper.cpp
  storage.cpp
  team.cpp)
target_link_libraries(pdec_runtime PUBLIC Threads::Threads
  PRIVATE Boost::headers Eigen3::Eigen fmt::fmt)
# Eigen's assertions would abort the program that a solver is part of.
target_compile_definitions(pdec_runtime PRIVATE EIGEN_NO_DEBUG EIGEN_MPL2_ONLY)
# Without it, every complex product also tests for infinities.
target_compile_options(pdec_runtime PRIVATE -fcx-limited-range)
