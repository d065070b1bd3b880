// Everything that generated code will do, with every choice about speed made.
#pragma once

#include <memory>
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
  bool has_slabs = false;             // else it is one kernel, which takes its box as a whole
  bool may_exchange_within = false;   // since neighbouring ranks take it in opposite directions
  std::shared_ptr<const Pass> alone;  // null, or a faster form that threads could not share
};

// The kernels that have its number compute `next` from `iterate`. The runtime repeats them, and
// between two rounds lets these grids trade places.
struct Iteration {
  std::string title;  // of the stage
  Span span;
  std::optional<int> count;  // none: until it converges
  Linearization linearization = Linearization::Newton;
  PerField<ArrayId> iterate;
  PerField<ArrayId> next;
  PerField<ArrayId> before;  // none, unless a step that makes the residual grow is shortened
  // Without a count: the largest residual at the iterate, change from it, and next value.
  PerField<ArrayId> residual;
  PerField<ArrayId> change;
  PerField<ArrayId> size;
};

// One way to take a step.
struct Turn {
  std::vector<Pass> passes;
  std::optional<Pass> seam;  // the last pass and the next step's first, as one
  std::vector<Iteration> iterations;
  PerField<ArrayId> results;
  std::size_t update_count = 0;  // of its first passes, which only fill tables that change in time
  bool fills_large_tables = false;
  std::vector<std::string> notes;  // how each stage is rewritten and solved
};

struct MethodPlan {
  PerField<ArrayId> other_layer;  // or none
  std::vector<Turn> firsts;       // none, one, or also one with the parts in reverse order
  std::vector<Turn> turns;      // two alternate: mirror images, or with the parts in reverse order
  bool staggers_ranks = false;  // neighbours take opposite mirror images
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

struct MatrixTerm {
  FieldId row;
  Reach reach;
  PerAxis<Mask> masks{};
  // If more than a grid value is differentiated: the matrix, of one row a point, that gives it.
  std::optional<MatrixId> inner;

  bool operator==(const MatrixTerm&) const = default;
};

// A kernel that writes out weights for the runtime, one row of the grid at a time.
struct Matrix {
  Kernel kernel;
  std::vector<FieldId> fields;    // of its rows and columns
  std::vector<MatrixTerm> terms;  // by the kernel's stores
  bool varies_in_time = false;
  bool holds_iterates = false;

  bool operator==(const Matrix&) const = default;
};

enum class ServiceKind {
  SparseSolve,
  SpectralSolve,
  SpectralDerivative,
  Projection,
  SlabJoin,
  HandOver
};

// Work on a whole grid that the runtime does.
struct Service {
  ServiceKind kind = ServiceKind::SparseSolve;
  std::string title;
  Span span;
  std::optional<MatrixId> matrix;  // of a projection: the formula, as its one term
  AxisSet transformed;
  int order = 0;  // of a derivative
  Mask mask;      // likewise
  // Of one between the ranks: see PdecService.
  std::vector<ArrayId> inputs;
  std::vector<ArrayId> outputs;
  int before_count = 0;
  int reach = 0;  // of a join's lines
  Direction direction = Direction::Ascending;
  bool is_staggered = false;

  bool is_between_ranks() const {
    return kind == ServiceKind::SlabJoin || kind == ServiceKind::HandOver;
  }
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
  bool stays_inside = false;  // a position outside an axis is moved to its end
  // Of an `at` whose position varies, and whose result is a grid: the position along each axis.
  std::optional<MatrixId> positions;
  std::optional<ArrayId> mask;  // a second row that the kernel writes: which points take part
};

struct EventPlan {
  Event event;
  std::vector<ArrayId> times;
  std::vector<int> readings;
  std::vector<Pass> passes;
  PerField<ArrayId> results;  // a field's own grid, if it stays as it is
};

struct Output {
  Probe probe;
  std::vector<int> readings;
  ArrayId value;
  std::optional<ArrayId> every;
};

struct FilePlan {
  OutputFile file;
  std::optional<ArrayId> every;
};

struct DecisionPlan {
  Decision decision;
  ArrayId value;
};

struct FieldPlan {
  Span span;
  ArrayId grid;
  PerSide<AxisSet> fixed_ends;
  std::optional<ArrayId> multiplier;  // of its constraint
};

struct Warning {
  Span span;
  std::string text;
};

// Each rank has a slab of the grid.
struct GridCut {
  AxisId axis;
  int ranks = 1;
  std::int64_t unknowns = 0;  // along the axis
  double kept_distance = 0;   // of an approximate line solver

  std::int64_t fewest_rows() const { return unknowns / ranks; }
};

struct Plan {
  Names names;
  std::optional<GridCut> cut;
  std::vector<Warning> warnings;
  Decisions decisions;  // of all passes
  std::vector<DecisionPlan> decided;
  int time_order = 1;
  bool is_linear = true;
  bool has_approximate_solves = false;  // whether `lines` names such a solver, and it applies
  Arrays arrays;
  std::vector<ParameterPlan> parameters;
  std::vector<AxisPlan> axes;
  std::optional<TimePlan> time;
  ArrayId now;
  ArrayId refinement;
  ArrayId slack;  // by which obstacles are moved away: 0 in a run, and infinite for the checker
  Kernel constants;
  std::vector<Pass> start_values;
  std::vector<Pass> start_slopes;  // spectral derivatives that the weights at the start read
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
  std::vector<FilePlan> files;
  std::vector<EventPlan> events;
  std::vector<Input> inputs;
  std::optional<MatrixId> activity;  // 0 where a field is idle, if more than whole ends are
  PerField<FieldPlan> fields;
  std::vector<ArrayId> work;  // grids that hold nothing between steps
  ArrayId row;

  AxisSet all_axes() const { return AxisSet::first(axes.size()); }
  int ranks() const { return cut ? cut->ranks : 1; }
  bool is_cut(AxisId axis) const { return cut && cut->axis == axis; }
  // Whether a grid's last rows lie before its first. Along the cut, the halos see to that.
  bool wraps(AxisId axis) const { return axes[axis].axis.periodic && !is_cut(axis); }
  PerField<ArrayId> field_grids() const;
  // With each Iterate as a load of its field.
  Expr at_current_state(Expr e) const;
  std::vector<const MethodPlan*> methods() const;
  std::vector<const Turn*> all_turns() const;
};

Plan plan_program(const Program& program, const System& system, const Methods& methods,
                  std::optional<GridCut> cut = {});

// For a solver that only reads outputs off the state of another. It compiles much sooner.
Plan without_steps(Plan plan);

}  // namespace pdec
