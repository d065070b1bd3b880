// Symbolic expressions: immutable, and hash-consed, so that equality is identity.
//
// Constructors simplify only where no rounding changes: a user's `floor(3.3*x - 1.1)` is computed
// as written. They never drop a field, since the default split follows the text.
#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <unordered_map>
#include <vector>

#include "dsl/functions.h"
#include "dsl/ids.h"

namespace pdec {

enum class Op {
  // Arithmetic, in every phase.
  Number,
  Add,
  Subtract,
  Multiply,
  Divide,
  Negate,
  Call,
  Less,
  LessEqual,
  Equal,
  NotEqual,
  If,
  Sum,      // operands[2] summed for Counter `id` from operands[0] to operands[1]
  Counter,  // the variable of an enclosing Sum
  Parameter,
  Time,
  TimeStep,
  Refinement,      // how many steps `converge` takes for each of the program's
  OperatorNumber,  // a `number_kind` of the operator operands[0], which the runtime measures
  Spread,          // the largest size on the grid of the program's difference `id`
  Lookup,          // the input `id`: a table at its arguments, or data at the numbers of a point

  // The problem as the user states it.
  Coordinate,
  Field,           // the field `id`
  Data,            // the input `id`, whose arguments are the axes that `offset` begins with
  Tuple,           // an operand for each field
  Frozen,          // operands[0], which a linearization takes for a constant
  Width,           // h(axis)
  Delta,           // delta(axis, operands[0])
  Average,         // average(operands[0], axis)
  Harmonic,        // harmonic(operands[0])
  Shift,           // operands[0] at `offset`
  Derivative,      // d(operands[0], axis, difference); if upwind, operands[1] has the side's sign
  Divergence,      // div(operands[0], axis, difference); likewise
  TimeDerivative,  // d(operands[0], t)
  Triangle,        // lower(operands[0]) or upper(operands[0]), by its `side`
  Measure,         // a number from the grid: `measure` of operands[0]; `at` has positions too

  // Schemes.
  Stage,       // the stage `id`; stage 0 is u
  Apply,       // the operator `id` at the time operands[0], applied to operands[1]
  Source,      // F[id](operands[0], 0): sources and boundary data
  Nonlinear,   // as Apply, but only the operator's nonlinear terms
  Linearized,  // as Apply, but of the operator's linearization at operands[2]
  Remainder,   // the operator at operands[1], less its linearization applied to that
  FaceValues,  // zero but at fixed nodes; its operands are pairs of a GridValue and its value

  // The discrete problem.
  Geometry,   // a `quantity` of the grid along `axis`, at `offset` from its `anchor`
  Sampled,    // operands[0], a formula of the user's, kept whole where it does not separate
  Where,      // operands[1] where operands[0], a test of the position; else 0
  GridValue,  // the field `id` at `offset` from the point
  Iterate,    // likewise, but as a known value: where a nonlinear term is taken or linearized
  Root,       // the unknown `id` of a small iteration at the point: see `root_of`
  Trial,      // the unknown `id` of an enclosing Root
  Spectral,  // a derivative of the series through operands[0]; `offset` has its order on each axis,
             // and `masks` the entries that it keeps

  // Kernels.
  Load,         // array `id`, which has a `domain`, at `offset` from the point
  Behind,       // array `id` at the point that a sweep has just left, or operands[0] at its start
  Previous,     // the recurrence `id` likewise
  Current,      // the recurrence `id` at this point
  Final,        // the recurrence `id` at the last point of an earlier leg
  MultiplyAdd,  // operands[0]*operands[1] + operands[2], fused where the processor can
};

enum class Difference {
  Central,
  Flux,  // a d of something that holds a derivative along the same axis
  Forward,
  Backward,
  Upwind,
  Upwind2,
  Central4,
  SecondCentral4,  // d(e, x, x, central4), as one node
};

// Operators are numbered as the parts of F, from 0. These are the others.
constexpr int whole_operator = -1;
constexpr int mass_operator = -2;
constexpr int damping_operator = -3;
constexpr int multiplier_operator = -4;  // a constraint's term of F[0], which is only a Source

enum class NumberKind {
  Norm,
  MaxDiagonal,
  Gamma1,
  Gamma2,
  Sign,  // 1 or -1, whichever gives the steady equation of the field `id` a negative diagonal
};

enum class MeasureKind {
  At,
  Integral,
  Maximum,
  Minimum,
  Flux,
  EndMaximum,
  Values,  // no number, but all of them. It has positions too, which count along its `domain`
};

enum class Quantity {
  Index,     // the point's number
  Position,  // its coordinate
  Face,      // the coordinate of its lower face
  Gap,       // its distance from the point below
  Width,     // h
  Volume,    // the width of its control volume
  Shell,     // its size, with the areas of a radial axis
};

enum class Anchor { Here, FirstPoint, LastPoint };

// Along one axis, the entries of a spectral derivative's matrix that count, for `lower` and
// `upper`.
struct Mask {
  enum class Entries : std::uint8_t { All, Below, Diagonal };

  Entries entries = Entries::All;
  std::int16_t shift = 0;  // the differentiated values are those of the points so far away

  bool operator==(const Mask&) const = default;
};

// What a node holds beside its operands. Each Op says which of these it uses.
struct Attributes {
  double number = 0;
  int id = 0;
  AxisId axis;
  AxisSet domain;  // the axes of a field or an array
  Offset offset{};
  PerAxis<Mask> masks{};
  Function function{};
  Difference difference{};
  MeasureKind measure{};
  Side side{};
  PerSide<AxisSet> fixed_ends;  // the end nodes that a Measure leaves out
  NumberKind number_kind{};
  bool through_mass = false;  // an OperatorNumber that is of M^-1 times its operator
  Quantity quantity{};
  Anchor anchor{};
  unsigned slopes = 0;  // a bit for each argument by which a table is differentiated

  bool operator==(const Attributes&) const = default;
};

// Sums number their counters by depth of nesting. The upper half is left to `average`.
constexpr int max_counters = 32;

// What is known about a whole expression without walking it.
struct Traits {
  AxisSet axes;             // along which it varies
  AxisSet derivative_axes;  // along which it reaches to other points
  Offset derivative_order{};
  int time_order = 0;               // of its highest TimeDerivative
  std::uint32_t free_counters = 0;  // a bit for each Counter outside its Sum
  bool has_time = false;
  bool has_field = false;     // a field, a stage or a grid value
  bool has_iterate = false;   // an Iterate or a Load
  bool has_trial = false;     // outside its Root
  bool is_nonlinear = false;  // in any of those three
  bool has_measure = false;
  bool has_data = false;
  bool has_recurrence = false;
  int depth = 1;

  bool has_state() const { return has_field || has_iterate || has_trial; }
};

struct Node;

class Expr {
 public:
  Expr(double number = 0);  // implicit, so that formulas read as mathematics
  explicit Expr(const Node* node) : node_(node) {}

  const Node* operator->() const { return node_; }
  const Node& operator*() const { return *node_; }
  Expr operand(std::size_t index) const;
  bool is(Op op) const;
  bool is_number(double value) const;
  bool operator==(const Expr&) const = default;

 private:
  const Node* node_;
};

struct Node : Attributes, Traits {
  Op op = Op::Number;
  std::vector<Expr> operands;
  std::size_t hash = 0;  // of the content, so the same on every run

  const Attributes& attributes() const { return *this; }
};

inline Expr Expr::operand(std::size_t index) const { return node_->operands[index]; }
inline bool Expr::is(Op op) const { return node_->op == op; }
inline bool Expr::is_number(double value) const { return is(Op::Number) && node_->number == value; }

struct ExprHash {
  std::size_t operator()(Expr e) const { return e->hash; }
};

template <typename Value>
using ExprMap = std::unordered_map<Expr, Value, ExprHash>;

Expr make(Op op, std::vector<Expr> operands = {}, const Attributes& attributes = {});
Expr with_operands(Expr e, std::vector<Expr> operands);

Expr operator+(Expr a, Expr b);
Expr operator-(Expr a, Expr b);
Expr operator*(Expr a, Expr b);
Expr operator/(Expr a, Expr b);
Expr operator-(Expr a);
inline Expr& operator+=(Expr& a, Expr b) { return a = a + b; }
inline Expr& operator*=(Expr& a, Expr b) { return a = a * b; }

Expr call(Function function, Expr argument);
Expr call(Function function, Expr first, Expr second);
Expr less(Expr a, Expr b);
Expr equal(Expr a, Expr b);
Expr is_true(Expr e);
Expr is_false(Expr e);
Expr choose(Expr condition, Expr then, Expr otherwise);
Expr finite_or(Expr value, Expr fallback);

// A leaf that is told from others of its kind by a number.
inline Expr leaf(Op op, int id) { return make(op, {}, {.id = id}); }

inline Expr coordinate(AxisId axis) { return make(Op::Coordinate, {}, {.axis = axis}); }

// The value that `Trial(index)` settles at when each trial i starts at `guesses[i]` and is moved by
// `steps[i]` again and again. It is no number if they do not settle, and is sought only where
// `is_needed` holds.
Expr root_of(int index, Expr is_needed, const std::vector<Expr>& guesses,
             const std::vector<Expr>& steps);

// With each Tuple as its operand for this field.
Expr component(Expr e, FieldId field);

// True for d, div, a shift, lower and upper: they are linear, and read their operand at other
// points.
bool is_stencil_operation(Expr e);

// True for a number that is the same at all points and times.
bool is_constant(Expr e);

// Rewrites from the top: where `rule` gives a value, that replaces the whole subexpression.
using Rule = std::function<std::optional<Expr>(Expr)>;
Expr replace(Expr e, const Rule& rule);

// `replace` that remembers from call to call, and so rewrites what expressions share only once. A
// rule that rewrites its part's operands must call this, and not `replace`: definitions that each
// use the last one twice would otherwise take exponential time.
class Replacer {
 public:
  explicit Replacer(Rule rule) : rule_(std::move(rule)) {}

  Expr operator()(Expr e);

 private:
  Rule rule_;
  ExprMap<Expr> done_;
};

Expr substitute(Expr e, Expr from, Expr to);
Expr at_time(Expr e, Expr time);

// Each distinct subexpression with this Op, inner ones first.
std::vector<Expr> find_all(const std::vector<Expr>& roots, Op op);
inline std::vector<Expr> find_all(Expr e, Op op) { return find_all(std::vector{e}, op); }
inline bool contains(Expr e, Op op) { return !find_all(e, op).empty(); }

// The distinct fields that `e` holds, in the order of the text.
std::vector<FieldId> fields_in(Expr e);

// The sum as a balanced tree, which is shallow however many terms there are.
Expr add_up(const std::vector<Expr>& terms);

}  // namespace pdec
