add_library(pdec_runtime STATIC
  axis.cpp
  block.cpp
  box.cpp
  built_solver.cpp
  dense_line.cpp
  diagnosis.cpp
  energy_bounds.cpp
  events.cpp
  failure.cpp
  fft.cpp
  governor.cpp
  inner_rows.cpp
  inputs.cpp
  interpolation.cpp
  iteration.cpp
  kernel_caller.cpp
  line_transform.cpp
  linear_solver.cpp
  local_energy.cpp
  masked_samples.cpp
  measurement.cpp
  memory.cpp
  numbering.cpp
  numbers.cpp
  processor.cpp
  projection.cpp
  ranks/cut_lines.cpp
  ranks/fetched_rows.cpp
  ranks/halos.cpp
  ranks/line_services.cpp
  ranks/ranks.cpp
  ranks/reduced_system.cpp
  readings.cpp
  rehearsal.cpp
  rows.cpp
  sampling.cpp
  scheduler.cpp
  service.cpp
  slab_walk.cpp
  snapshot.cpp
  solver.cpp
  sparse_matrix.cpp
  sparse_solve.cpp
  spectral.cpp
  steady.cpp
  stepper.cpp
  storage.cpp
  subnormals.cpp
  team.cpp
  timeline.cpp
  view_reader.cpp)
target_link_libraries(pdec_runtime PUBLIC pdec_formats Threads::Threads
  PRIVATE Boost::headers Eigen3::Eigen fmt::fmt)
# Eigen's assertions would abort the program that a solver is part of.
target_compile_definitions(pdec_runtime PRIVATE EIGEN_NO_DEBUG EIGEN_MPL2_ONLY)
# Its loops must take vectors.
set_source_files_properties(ranks/reduced_system.cpp PROPERTIES COMPILE_OPTIONS "-O3;-fno-trapping-math")
# Without it, every complex product also tests for infinities.
target_compile_options(pdec_runtime PRIVATE -fcx-limited-range)
# It is linked into users' shared libraries, where only the C API is visible.
set_target_properties(pdec_runtime PROPERTIES POSITION_INDEPENDENT_CODE ON CXX_VISIBILITY_PRESET hidden)
target_compile_options(pdec_runtime PRIVATE -ffunction-sections)

add_library(pdec_fmt STATIC fmt.cpp)
set_target_properties(pdec_fmt PROPERTIES POSITION_INDEPENDENT_CODE ON)
target_compile_options(pdec_fmt PRIVATE -ffunction-sections)
target_link_libraries(pdec_fmt PRIVATE fmt::fmt)

add_library(pdec_c_api STATIC c_api.cpp)
set_target_properties(pdec_c_api PROPERTIES POSITION_INDEPENDENT_CODE ON)

set(api create destroy set set_data set_field set_threads step run time extent axis field result error)
list(TRANSFORM api PREPEND pdec_)
pdec_prelink(library_runtime EXPORTS ${api} LIBRARIES pdec_c_api pdec_runtime pdec_formats pdec_fmt)
