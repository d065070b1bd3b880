// Everything that generated code will do, with every choice about speed made.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "compiler/discretize/spectral.h"
#include "compiler/discretize/system.h"
#include "compiler/plan/kernel.h"
#include "compiler/scheme/step.h"

namespace pdec {

// Kernels that take turns on each slab of the first axis, so that the grid is walked once.
struct Pass {
  std::vector<Kernel> kernels;
  std::vector<int> lags;  // the rows by which each kernel trails the first
  std::optional<Direction> direction;
};

// One way to take a step.
struct Turn {
  std::vector<Pass> passes;
  std::optional<Pass> seam;  // the last pass and the next step's first, as one
  ArrayId result;
  bool has_changing_tables = false;  // it then begins by filling them
  std::vector<std::string> notes;    // how each stage is rewritten and solved
};

struct MethodPlan {
  std::optional<ArrayId> other_layer;
  std::optional<Turn> first;
  std::vector<Turn> turns;  // two alternate: mirror images, or with the parts in reverse order
};

struct StartPlan {
  MethodPlan method;
  Start start;
  ArrayId steps;
  ArrayId substeps;
};

struct SteadyPlan {
  Turn residual;  // its result is F
  MatrixId matrix;
  Solve solve;
  Span span;  // of the equation
  bool inverts_operator = false;
  ArrayId tolerance;
  ArrayId max_steps;
};

// A kernel that writes out weights for the runtime, one row of the grid at a time.
struct Matrix {
  Kernel kernel;
  std::vector<Reach> terms;  // by the kernel's stores
  bool varies_in_time = false;

  bool operator==(const Matrix&) const = default;
};

enum class ServiceKind { SparseSolve, SpectralSolve, SpectralDerivative, Projection };

// Work on a whole grid that the runtime does.
struct Service {
  ServiceKind kind = ServiceKind::SparseSolve;
  std::string title;
  Span span;
  std::optional<MatrixId> matrix;  // of a projection: the formula, as its one term
  AxisSet transformed;
  int order = 0;  // of a derivative
};

struct NumberPlan {
  Expr number;
  Span span;
  ArrayId result;
  MatrixId matrix;
  std::optional<MatrixId> relative_to;  // the parts' sum for a gamma; else M, if it is inverted
  std::optional<MatrixId> slope_form;
};

struct AxisPlan {
  Axis axis;
  PerSide<EndKind> ends;
  ArrayId from;
  ArrayId to;
  ArrayId count;
  std::vector<ArrayId> shape;  // consecutive: a cluster's two numbers, a map's two, or the list
  std::optional<Kernel> map;
  std::optional<ArrayId> quadrature_position;  // of a Galerkin axis
  int halo = 0;
  int reach = 0;
};

struct TimePlan {
  Time time;
  ArrayId from;
  ArrayId to;
  ArrayId steps;
  ArrayId step;
};

struct ParameterPlan {
  ArrayId given;
  ArrayId value;
};

struct Reading {
  std::vector<Pass> preparation;  // the spectral derivatives that it reads
  Kernel kernel;
  std::optional<Attributes> measure;  // none: a formula in earlier readings
  Span span;
  ArrayId result;
  ArrayId first_position;
  bool has_constant_position = false;
};

struct Output {
  Probe probe;
  std::vector<int> readings;
  ArrayId value;
  std::optional<ArrayId> every;
};

struct Plan {
  Names names;
  Span field_span;
  Arrays arrays;
  std::vector<ParameterPlan> parameters;
  std::vector<AxisPlan> axes;
  std::optional<TimePlan> time;
  ArrayId now;
  ArrayId refinement;
  Kernel constants;
  std::vector<NumberPlan> numbers;
  std::vector<Pass> setup;
  MethodPlan solve;
  std::optional<StartPlan> start;
  std::optional<SteadyPlan> steady;
  std::vector<Matrix> matrices;
  std::vector<Service> services;
  std::optional<MatrixId> capacity;
  std::vector<Reading> readings;
  std::vector<Output> outputs;
  ArrayId field;
  std::vector<ArrayId> work;  // grids that hold nothing between steps
  ArrayId row;

  AxisSet all_axes() const { return AxisSet::first(axes.size()); }
  std::vector<const MethodPlan*> methods() const;
  std::vector<const Turn*> all_turns() const;
};

Plan plan_program(const Program& program, const System& system, const Methods& methods);

}  // namespace pdec
