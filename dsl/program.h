// A program with its names resolved: the problem, and the scheme that is to step it.
#pragma once

#include <map>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "dsl/decisions.h"
#include "dsl/expr.h"
#include "dsl/expr_printer.h"
#include "dsl/source.h"
#include "dsl/syntax.h"

namespace pdec {

// An expression with the place where the user wrote it.
struct Written {
  Expr value;
  Span span;
};

struct Parameter {
  std::string name;
  Written definition;           // in earlier parameters
  std::optional<double> given;  // by --set
};

enum class Placement { Nodes, Cells };

// What a spectral axis takes its start values from.
enum class Spectral { No, Collocation, Galerkin };

struct Cluster {
  Expr centre;
  Expr width;
};

struct Axis {
  std::string name;
  Span span;
  Placement placement = Placement::Nodes;
  bool periodic = false;
  Spectral spectral = Spectral::No;
  Expr from;
  Expr to;
  Written count;
  std::optional<Cluster> cluster;
  std::optional<Expr> map;  // in the axis's own Coordinate
  std::vector<Expr> listed;

  bool is_even() const { return !cluster && !map && listed.empty(); }
  Expr end(Side side) const { return side == Side::Lower ? from : to; }
};

struct Time {
  std::string name;
  Span span;
  Expr from;
  Expr to;
  Written steps;
  Expr step;
};

struct Condition {
  std::optional<Expr> residual;  // the left side minus the right side; none for `free`
  int statement = 0;             // later statements win at corners
  Span span;
};

using Conditions = PerAxis<PerSide<std::optional<Condition>>>;

constexpr int max_fields = 64;

struct Field {
  std::string name;
  Span span;
  std::optional<Written> equation;  // the left side minus the right side
  std::optional<Written> initial;
  std::optional<Written> velocity;  // the start values of d(u, t)
  std::optional<Written> exact;
  Conditions conditions;
};

// What `split` names, as a term of each field's equation.
struct Part {
  PerField<Expr> values;
  Span span;
};

struct Print {
  std::string name;
  Written value;
  std::optional<Written> every;
};

// An expression at all points of the grid, or of a slice of it.
struct View {
  std::string name;
  Written value;  // a Measure of the kind Values
};

// What `save` or `plot` writes.
struct OutputFile {
  syntax::Word path;
  std::vector<View> views;
  std::optional<Written> every;
};

struct Assertion {
  enum class Claim { Stable, Unconditional, Monotone, MMatrix, Replicative, Conservative, Order };

  Claim claim = Claim::Stable;
  int order = 0;  // the least that will do
  Span span;
};

// Schemes stay syntax until the number of parts is known.
struct SchemeDefinition;
using SchemeTable = std::map<std::string, std::shared_ptr<const SchemeDefinition>>;

struct SchemeDefinition {
  syntax::Scheme text;
  // What `text.alias` and a `first` statement named where they stand.
  std::shared_ptr<const SchemeDefinition> aliased;
  std::shared_ptr<const SchemeDefinition> first;
};

// A scheme with its arguments, as `solve` and `start` name it.
struct SchemeUse {
  std::shared_ptr<const SchemeDefinition> definition;
  std::map<std::string, Expr> arguments;  // may hold `part_count_symbol()`
  Span span;
};

// The option `lines`.
struct Lines {
  enum class Kind { Exact, Thomas, CyclicReduction, Partition, ExplicitImplicit, Incomplete };

  Kind kind = Kind::Exact;
  Expr number;  // of a partition's blocks; or the distance between the points that are kept
  Span span;

  bool is_approximate() const { return kind == Kind::ExplicitImplicit || kind == Kind::Incomplete; }
};

enum class Linearization { Newton, Picard };

struct Solve {
  SchemeUse scheme;  // without a definition if the compiler is to choose
  Lines lines;
  Linearization linearization = Linearization::Newton;
  std::optional<int> iterations;  // none: until they converge
  bool alternates = false;
  bool corrects_boundaries = false;
  Written tolerance{1e-10};
  Written max_steps{100'000};
  std::map<std::string, std::string> options;  // as they were written, by name
};

struct Start {
  SchemeUse scheme;
  Written steps;
  Written substeps;
};

// `k` in an argument of `solve`.
inline Expr part_count_symbol() { return leaf(Op::Counter, max_counters - 1); }

struct Program {
  std::shared_ptr<const syntax::File> text;
  std::vector<std::filesystem::path> files_read;  // the text's own too
  std::vector<Parameter> parameters;
  KnownValues known;
  Decisions decisions;
  std::vector<Axis> axes;
  std::optional<Time> time;  // none: a steady problem
  PerField<Field> fields;
  std::vector<Part> split;  // empty: the default split
  Solve solve;
  std::optional<Start> start;
  std::vector<Assertion> assertions;
  std::vector<Print> prints;
  std::vector<OutputFile> files;
  bool shows_fields = false;        // whether the run can be asked for each field at all points
  std::vector<Span> measure_spans;  // by the `id` of a Measure

  AxisSet all_axes() const { return AxisSet::first(axes.size()); }
  std::vector<FieldId> all_fields() const { return first_fields(fields.size()); }
  Expr field_value(FieldId id) const {
    return make(Op::Field, {}, {.id = id, .domain = all_axes()});
  }

  Names names() const {
    Names all{.fields = {}};
    for (const Field& field : fields) all.fields.push_back(field.name);
    if (time) all.time = time->name;
    for (const Parameter& parameter : parameters) all.parameters.push_back(parameter.name);
    for (const Axis& axis : axes) all.axes.push_back(axis.name);
    return all;
  }
};

inline const char* end_name(Side side) { return side == Side::Lower ? "min" : "max"; }

}  // namespace pdec
