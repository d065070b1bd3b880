// Everything that generated code will do, with every choice about speed made.
#pragma once

#include <optional>
#include <string>
#include <vector>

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

// One way to take a step. Where there are two, they are mirror images, and alternate.
struct Turn {
  std::vector<Pass> passes;
  std::optional<Pass> seam;  // the last pass and the next step's first, as one
};

struct AxisPlan {
  Axis axis;
  PerSide<EndKind> ends;
  ArrayId from;
  ArrayId to;
  ArrayId count;
  std::vector<ArrayId> shape;  // consecutive: a cluster's two numbers, a map's two, or the list
  std::optional<Kernel> map;
  int halo = 0;
  int reach = 0;
};

struct TimePlan {
  Time time;
  ArrayId from;
  ArrayId to;
  ArrayId steps;
  ArrayId step;
  ArrayId now;
};

struct ParameterPlan {
  ArrayId given;
  ArrayId value;
};

struct Reading {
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
  TimePlan time;
  Kernel constants;
  std::vector<Pass> setup;
  std::vector<Turn> turns;
  bool has_changing_tables = false;  // each step then begins by filling them
  std::vector<Reading> readings;
  std::vector<Output> outputs;
  ArrayId field;
  ArrayId result;
  ArrayId row;
  std::vector<std::string> notes;  // how each stage is rewritten and solved

  AxisSet all_axes() const { return AxisSet::first(axes.size()); }
};

Plan plan_program(const Program& program, const System& system, const Step& step);

}  // namespace pdec
