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

// Of a radius: the power of r in the area of a face.
enum class Radial { No = 0, Cylindrical = 1, Spherical = 2 };

// A file that the program reads. Its numbers are among the known values.
struct Input {
  enum class Kind { Data, Table, Positions };

  Kind kind = Kind::Data;
  std::string name;
  syntax::Word file;
  std::vector<AxisId> axes;  // of data, in the order of its arguments
  std::size_t argument_count = 0;
};

struct End {
  AxisId axis;
  Side side;

  bool operator==(const End&) const = default;
};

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
  Radial radial = Radial::No;
  bool has_centre = false;  // a radius that begins at 0, which is then no end
  Expr from;
  Expr to;
  Written count;
  std::optional<Cluster> cluster;
  std::optional<Expr> map;  // in the axis's own Coordinate
  std::vector<Expr> listed;
  std::optional<int> input;  // that lists them

  bool is_even() const { return !cluster && !map && listed.empty() && !input; }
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
  Expr where = 1;
};

// At each end, a later one overrides those before it where it holds.
using Conditions = PerAxis<PerSide<std::vector<Condition>>>;

constexpr int max_fields = 64;

struct Field {
  std::string name;
  Span span;
  std::optional<Written> equation;  // the left side minus the right side
  std::optional<Written> initial;
  std::optional<Written> velocity;  // the start values of d(u, t)
  std::optional<Written> exact;
  Conditions conditions;
  std::vector<Condition> regions;
  PerSide<std::optional<Written>> obstacles;  // that `constraint` keeps it above and below
};

struct Assignment {
  FieldId field;
  Written value;
};

struct Event {
  std::vector<Written> times;
  std::vector<Assignment> assignments;  // all see the values from before
  Span span;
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
  std::vector<Source> sources;                    // the text and its imports
  std::vector<Parameter> parameters;
  KnownValues known;
  Decisions decisions;
  std::vector<Input> inputs;
  std::vector<Axis> axes;
  std::optional<Time> time;  // none: a steady problem
  PerField<Field> fields;
  std::vector<Part> split;  // empty: the default split
  Solve solve;
  std::optional<Start> start;
  std::vector<Event> events;
  std::vector<Written> spreads;  // the differences between the sides of comparisons in `where`
  std::vector<Assertion> assertions;
  std::vector<Print> prints;
  std::vector<OutputFile> files;
  bool shows_fields = false;        // whether the run can be asked for each field at all points
  bool maps_data = false;           // since each rank needs only its part of them
  std::vector<Span> measure_spans;  // by the `id` of a Measure

  AxisSet all_axes() const { return AxisSet::first(axes.size()); }
  std::vector<FieldId> all_fields() const { return first_fields(fields.size()); }
  Expr field_value(FieldId id) const {
    return make(Op::Field, {}, {.id = id, .domain = all_axes()});
  }

  // What formulas call `dt`. Between events the scheme's own steps are shorter, and have that
  // symbol.
  Expr plain_step() const { return events.empty() ? make(Op::TimeStep) : time.value().step; }

  Names names() const {
    Names all{.fields = {}};
    for (const Field& field : fields) all.fields.push_back(field.name);
    if (time) all.time = time->name;
    for (const Parameter& parameter : parameters) all.parameters.push_back(parameter.name);
    for (const Axis& axis : axes) all.axes.push_back(axis.name);
    for (const Input& input : inputs) all.inputs.push_back(input.name);
    return all;
  }
};

inline const char* end_name(Side side) { return side == Side::Lower ? "min" : "max"; }

}  // namespace pdec
