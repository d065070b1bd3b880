# A target for each folder, so that a dependency against the pipeline's direction fails to link.

add_library(pdec_discretize STATIC
  discretize/closure.cpp
  discretize/differences.cpp
  discretize/end_values.cpp
  discretize/ends.cpp
  discretize/equation.cpp
  discretize/five_point.cpp
  discretize/geometry.cpp
  discretize/linearize.cpp
  discretize/objections.cpp
  discretize/placement.cpp
  discretize/probes.cpp
  discretize/regions.cpp
  discretize/slope_form.cpp
  discretize/spectral.cpp
  discretize/split.cpp
  discretize/system.cpp
  discretize/system_printer.cpp
  discretize/triangle.cpp
  discretize/upwind.cpp)
target_link_libraries(pdec_discretize PUBLIC pdec_dsl)

add_library(pdec_scheme STATIC
  scheme/base.cpp
  scheme/instantiate.cpp
  scheme/scheme_scope.cpp
  scheme/stage_reader.cpp
  scheme/step.cpp)
target_link_libraries(pdec_scheme PUBLIC pdec_dsl)

add_library(pdec_plan STATIC
  plan/banded.cpp
  plan/corrected.cpp
  plan/coupling.cpp
  plan/crossing.cpp
  plan/cut_choice.cpp
  plan/cycle.cpp
  plan/cyclic_reduction.cpp
  plan/folded.cpp
  plan/formulas.cpp
  plan/fusion.cpp
  plan/halos.cpp
  plan/increments.cpp
  plan/kernel.cpp
  plan/laps.cpp
  plan/lowering.cpp
  plan/operation_printer.cpp
  plan/passes.cpp
  plan/plan.cpp
  plan/plan_printer.cpp
  plan/readings.cpp
  plan/reduction.cpp
  plan/row_pairs.cpp
  plan/separation.cpp
  plan/services.cpp
  plan/setup.cpp
  plan/slab_lines.cpp
  plan/slides.cpp
  plan/solvers.cpp
  plan/stages.cpp
  plan/storage.cpp
  plan/streams.cpp
  plan/sums.cpp
  plan/sweeps.cpp
  plan/tables.cpp
  plan/triangular.cpp
  plan/tridiagonal.cpp)
target_link_libraries(pdec_plan PUBLIC pdec_discretize pdec_scheme)

add_library(pdec_check STATIC
  check/accuracy/conservation.cpp
  check/accuracy/continuum.cpp
  check/accuracy/order.cpp
  check/accuracy/roughness.cpp
  check/accuracy/series.cpp
  check/accuracy/space_order.cpp
  check/accuracy/spectrum.cpp
  check/accuracy/time_order.cpp
  check/analysis/analysis.cpp
  check/analysis/formula.cpp
  check/analysis/mode_search.cpp
  check/examination.cpp
  check/finding.cpp
  check/grid/equivalence.cpp
  check/grid/facts.cpp
  check/grid/grid_operator.cpp
  check/grid/likeness.cpp
  check/grid/local_stencil.cpp
  check/grid/matrix_tests.cpp
  check/grid/modes.cpp
  check/grid/operators.cpp
  check/grid/sampler.cpp
  check/grid/stiffness.cpp
  check/grid/table.cpp
  check/monotonicity.cpp
  check/proof/approximate_lines.cpp
  check/proof/bernstein.cpp
  check/proof/contractions.cpp
  check/proof/energy.cpp
  check/proof/fourier.cpp
  check/proof/inequalities.cpp
  check/proof/knowledge.cpp
  check/proof/maximum_norm.cpp
  check/proof/numerical_range.cpp
  check/proof/premises.cpp
  check/proof/prover.cpp
  check/proof/step_powers.cpp
  check/report.cpp
  check/stability.cpp
  check/step/amplification.cpp
  check/step/canonical_form.cpp
  check/step/dense.cpp
  check/step/linear_step.cpp
  check/step/polynomial.cpp
  check/step/stage_matrices.cpp
  check/step/stepping.cpp
  check/subject.cpp
  check/warnings.cpp
  check/witness/disturbance.cpp
  check/witness/equation_growth.cpp
  check/witness/exact_mode.cpp
  check/witness/frozen.cpp
  check/witness/growth_text.cpp
  check/witness/history.cpp
  check/witness/rough_data.cpp
  check/witness/state.cpp
  check/witness/trial.cpp)
target_link_libraries(pdec_check PUBLIC pdec_plan pdec_runtime PRIVATE Eigen3::Eigen)
# As the runtime has them, so that Eigen's templates are the same in both.
target_compile_definitions(pdec_check PRIVATE EIGEN_NO_DEBUG EIGEN_MPL2_ONLY)
target_compile_options(pdec_check PRIVATE -fcx-limited-range)

add_library(pdec_codegen STATIC
  codegen/block_walk.cpp
  codegen/descriptor.cpp
  codegen/emitter.cpp
  codegen/expression_emitter.cpp
  codegen/kernel_frame.cpp
  codegen/leg_parts.cpp
  codegen/level_kernel.cpp
  codegen/line_block.cpp
  codegen/line_kernel.cpp
  codegen/machine_code.cpp
  codegen/manifest.cpp
  codegen/math_calls.cpp
  codegen/module.cpp
  codegen/row_kernel.cpp
  codegen/target.cpp)
target_include_directories(pdec_codegen SYSTEM PRIVATE ${LLVM_INCLUDE_DIRS})
# Linked statically, LLVM starts in less than half the time.
llvm_map_components_to_libnames(llvm_libraries bitwriter orcjit scalaropts native)
target_link_libraries(pdec_codegen PUBLIC pdec_plan PRIVATE ${llvm_libraries} ${CMAKE_DL_LIBS})

add_library(pdec_driver STATIC
  driver/admission.cpp
  driver/code_cache.cpp
  driver/code_store.cpp
  driver/compile.cpp
  driver/convergence.cpp
  driver/explain.cpp
  driver/fingerprint.cpp
  driver/header.cpp
  driver/mends.cpp
  driver/product.cpp
  driver/scheme_choice.cpp
  driver/simulation.cpp
  driver/sweep.cpp
  driver/tools.cpp
  driver/user_folder.cpp)
target_link_libraries(pdec_driver PUBLIC pdec_check pdec_codegen pdec_runner
  PRIVATE pdec_runtime_objects)

# A compiler cache does not see what the assembler includes.
add_library(pdec_runtime_objects STATIC driver/runtime_objects.cpp)
add_dependencies(pdec_runtime_objects library_runtime executable_runtime)
set_target_properties(pdec_runtime_objects PROPERTIES CXX_COMPILER_LAUNCHER "")
target_compile_options(pdec_runtime_objects PRIVATE -Wa,-I${PROJECT_BINARY_DIR})
set_source_files_properties(driver/runtime_objects.cpp PROPERTIES OBJECT_DEPENDS
  "${PROJECT_BINARY_DIR}/library_runtime.o;${PROJECT_BINARY_DIR}/executable_runtime.o")

add_executable(pdec
  cli/analyze_command.cpp
  cli/build_command.cpp
  cli/check_command.cpp
  cli/check_plot.cpp
  cli/check_text.cpp
  cli/converge_command.cpp
  cli/explain_command.cpp
  cli/main.cpp
  cli/notes.cpp
  cli/program_options.cpp
  cli/repl/commands.cpp
  cli/repl/completion.cpp
  cli/repl/draft.cpp
  cli/repl/entry.cpp
  cli/repl/line_reader.cpp
  cli/repl/session.cpp
  cli/repl/terminal_plot.cpp
  cli/repl_command.cpp
  cli/run_command.cpp
  cli/schemes_command.cpp
  cli/sweep_command.cpp)
add_dependencies(pdec pdec_mpi_modules)
target_compile_definitions(pdec PRIVATE PDEC_VERSION="${PROJECT_VERSION}")
target_link_libraries(pdec PRIVATE pdec_driver CLI11::CLI11 PkgConfig::libedit)
