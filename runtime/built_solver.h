// What the C API and a built executable drive: a solver whose parameters can be changed.
//
// Every member may throw a Failure or std::bad_alloc. A request that fails changes nothing. A step
// that fails spoils the state, and is reported again until a request returns to the start.
#pragma once

#include <exception>
#include <memory>
#include <string_view>

#include "runtime/failure.h"
#include "runtime/solver.h"

namespace pdec::runtime {

// "file:line:column", or an empty text if the failure has no place.
const char* place_of(const Failure& failure, const PdecManifest& manifest);

class BuiltSolver {
 public:
  static constexpr int most_threads = 1024;

  // It runs no generated code, and so cannot fail on the wrong processor.
  explicit BuiltSolver(const PdecManifest& manifest);

  const Given& given() const { return given_; }
  // Returns to the start. Data that no longer fit their axes are reported when they are needed.
  void change(Given given);

  int parameter_named(std::string_view name) const;
  void set(std::string_view parameter, double value);
  void set_data(std::string_view name, std::span<const double> values);
  void set_field(std::string_view field, std::span<const double> values);
  void set_threads(int threads);
  void advance(std::int64_t steps);

  // It is started when it is first needed.
  Solver& solver();
  const Axis& axis(int index);
  void copy_axis(int index, std::span<double> positions);
  void copy_field(std::string_view field, std::span<double> values);
  double result(std::string_view print);

 private:
  void check_parameters(const Given& given) const;
  Solver& unspoilt_solver();
  template <typename Action>
  void change_state(const Action& action);
  const PdecOutput& output_named(std::string_view name, PdecOutputKind kind) const;

  const PdecManifest& manifest_;
  const PdecDescriptor& descriptor_;
  Given built_;
  Given given_ = built_;
  int threads_ = 0;
  std::unique_ptr<Solver> solver_;
  std::unique_ptr<Storage> grid_;  // in the solver's place, while data do not fit their axes
  std::exception_ptr spoilt_by_;
  bool has_own_values_ = true;  // no field has been set since the start
};

}  // namespace pdec::runtime
