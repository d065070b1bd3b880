#include "dsl/expr.h"

#include <algorithm>
#include <bit>
#include <boost/container_hash/hash.hpp>
#include <cmath>
#include <mutex>
#include <span>
#include <unordered_set>

#include "dsl/evaluate.h"

namespace pdec {
namespace {

std::size_t content_hash(const Node& node) {
  std::size_t hash = boost::hash_range(node.offset.begin(), node.offset.end());
  boost::hash_combine(hash, std::bit_cast<std::uint64_t>(node.number));
  for (const int part : {static_cast<int>(node.op), node.id, node.axis.index,
                         static_cast<int>(node.function), static_cast<int>(node.quantity)}) {
    boost::hash_combine(hash, part);
  }
  for (const Expr operand : node.operands) boost::hash_combine(hash, operand->hash);
  return hash;
}

struct SameContent {
  std::size_t operator()(const Node& node) const { return node.hash; }
  bool operator()(const Node& a, const Node& b) const {
    if (a.op == Op::Number && b.op == Op::Number) {  // by bits, since NaN differs from itself
      return std::bit_cast<std::uint64_t>(a.number) == std::bit_cast<std::uint64_t>(b.number);
    }
    return a.op == b.op && a.attributes() == b.attributes() && a.operands == b.operands;
  }
};

Traits inherited_traits(const std::vector<Expr>& operands) {
  Traits traits;
  for (const Expr operand : operands) {
    traits.axes |= operand->axes;
    traits.derivative_axes |= operand->derivative_axes;
    for (int axis = 0; axis < max_axes; ++axis) {
      traits.derivative_order[axis] =
          std::max(traits.derivative_order[axis], operand->derivative_order[axis]);
    }
    traits.time_order = std::max(traits.time_order, operand->time_order);
    traits.free_counters |= operand->free_counters;
    traits.has_time |= operand->has_time;
    traits.has_field |= operand->has_field;
    traits.has_iterate |= operand->has_iterate;
    traits.has_trial |= operand->has_trial;
    traits.is_nonlinear |= operand->is_nonlinear;
    traits.has_measure |= operand->has_measure;
    traits.has_data |= operand->has_data;
    traits.has_recurrence |= operand->has_recurrence;
    traits.depth = std::max(traits.depth, operand->depth + 1);
  }
  return traits;
}

bool is_nonlinear_operation(Op op, const std::vector<Expr>& operands) {
  const auto has_state = [](Expr operand) { return operand->has_state(); };
  switch (op) {
    case Op::Multiply: return std::ranges::all_of(operands, has_state);
    case Op::Divide: return has_state(operands[1]);
    case Op::If: return has_state(operands[0]);
    case Op::Derivative:
    case Op::Divergence: return std::any_of(operands.begin() + 1, operands.end(), has_state);
    case Op::Call:
    case Op::Less:
    case Op::LessEqual:
    case Op::Equal:
    case Op::NotEqual:
    case Op::Harmonic:
    case Op::Lookup:
    case Op::Frozen:
    case Op::Root: return std::ranges::any_of(operands, has_state);
    default: return false;
  }
}

Traits traits_of(Op op, const std::vector<Expr>& operands, const Attributes& own) {
  Traits traits = inherited_traits(operands);
  traits.is_nonlinear |= is_nonlinear_operation(op, operands);
  switch (op) {
    case Op::Counter: traits.free_counters = 1U << own.id; break;
    case Op::Sum: traits.free_counters &= ~(1U << own.id); break;
    case Op::Time: traits.has_time = true; break;
    case Op::TimeDerivative: ++traits.time_order; break;
    case Op::Coordinate:
    case Op::Width:
    case Op::Delta: traits.axes |= AxisSet(own.axis); break;
    case Op::Data:
      traits.has_data = true;
      traits.axes = own.domain;
      break;
    case Op::Geometry:
      if (own.anchor == Anchor::Here) traits.axes = AxisSet(own.axis);
      break;
    case Op::Spectral:
      traits.has_field |= !traits.has_iterate;
      traits.axes |= own.domain;
      break;
    case Op::Field:
    case Op::Tuple:
    case Op::GridValue:
    case Op::Stage:
    case Op::FaceValues:
    case Op::Apply:
    case Op::Nonlinear:
    case Op::Linearized:
    case Op::Remainder:
    case Op::Source:
      traits.has_field = true;
      traits.axes |= own.domain;
      break;
    case Op::Iterate:
    case Op::Load:
    case Op::Behind:
      traits.has_iterate = true;
      traits.axes |= own.domain;
      break;
    case Op::Trial: traits.has_trial = true; break;
    case Op::Root:
      traits.has_trial = false;
      traits.is_nonlinear = traits.has_state();
      break;
    case Op::Previous:
    case Op::Final:
    case Op::Current: traits.has_recurrence = true; break;
    case Op::Shift: traits.derivative_axes |= axes_of(own.offset); break;
    case Op::Derivative:
    case Op::Divergence:
      // What only picks an upwind side is no part of the term.
      traits.derivative_axes = operands[0]->derivative_axes | AxisSet(own.axis);
      traits.derivative_order = operands[0]->derivative_order;
      traits.derivative_order[own.axis] += own.difference == Difference::SecondCentral4 ? 2 : 1;
      break;
    case Op::Measure:  // in an event, a position may vary
      return {.axes = inherited_traits({operands.begin() + 1, operands.end()}).axes,
              .free_counters = traits.free_counters,
              .has_measure = true,
              .depth = traits.depth};
    default: break;
  }
  return traits;
}

const Node* intern(Op op, std::vector<Expr> operands, const Attributes& attributes) {
  static std::mutex mutex;
  // Never destroyed: freeing it would only delay the process's exit.
  static auto* const nodes = new std::unordered_set<Node, SameContent, SameContent>;
  Node node{attributes, traits_of(op, operands, attributes), op, std::move(operands)};
  node.hash = content_hash(node);
  const std::scoped_lock lock(mutex);
  return &*nodes->insert(std::move(node)).first;
}

std::optional<Expr> simplify_product(Expr a, Expr b) {
  if (a.is(Op::Negate)) return -(a.operand(0) * b);
  if (b.is(Op::Negate)) return -(a * b.operand(0));
  if (a.is_number(1)) return b;
  if (b.is_number(1)) return a;
  if (a.is_number(-1)) return -b;
  if (b.is_number(-1)) return -a;
  if ((a.is_number(0) && !b->has_field) || (b.is_number(0) && !a->has_field)) return 0;
  return std::nullopt;
}

std::optional<Expr> simplify_quotient(Expr a, Expr b) {
  if (b.is_number(1) || a.is_number(0)) return a;
  if (b.is_number(-1)) return -a;
  if (a.is(Op::Negate) || (a.is(Op::Number) && a->number < 0)) return -(-a / b);
  return std::nullopt;
}

std::optional<Expr> simplify_binary(Op op, Expr a, Expr b) {
  switch (op) {
    case Op::Add:
      if (a.is_number(0)) return b;
      if (b.is_number(0)) return a;
      if (b.is(Op::Negate)) return a - b.operand(0);
      break;
    case Op::Subtract:
      if (b.is_number(0)) return a;
      if (a.is_number(0)) return -b;
      if (a == b && !a->has_field) return 0;
      break;
    case Op::Multiply: return simplify_product(a, b);
    case Op::Divide: return simplify_quotient(a, b);
    case Op::Where:
      if (a.is_number(0) || b.is_number(0)) return 0;
      if (a.is(Op::Number)) return b;
      break;
    default: break;
  }
  return std::nullopt;
}

std::optional<Expr> fold_numbers(Op op, const std::vector<Expr>& operands, Function function) {
  std::vector<double> values;
  for (const Expr operand : operands) {
    if (!operand.is(Op::Number)) return std::nullopt;
    values.push_back(operand->number);
  }
  return apply_arithmetic(op, function, values);
}

std::optional<Expr> simplify_choice(Expr condition, Expr then, Expr otherwise) {
  if (then == otherwise && !condition->has_field) return then;
  if (!condition.is(Op::Number) || then->has_field || otherwise->has_field) return std::nullopt;
  return condition.is_number(0) ? otherwise : then;
}

std::optional<Expr> simplify_stencil_operation(Op op, Expr inner) {
  if (inner->has_field) return std::nullopt;
  if (op == Op::Triangle) return inner / 2;
  if (!inner->axes.empty()) return std::nullopt;
  return op == Op::Shift ? inner : 0;
}

bool is_stencil_operation(Op op) {
  return op == Op::Derivative || op == Op::Divergence || op == Op::Shift || op == Op::Triangle;
}

std::optional<Expr> simplify(Op op, const std::vector<Expr>& operands, const Attributes& own) {
  if (const std::optional<Expr> number = fold_numbers(op, operands, own.function)) return number;
  if (op == Op::Negate && operands[0].is(Op::Negate)) return operands[0].operand(0);
  if (is_stencil_operation(op)) return simplify_stencil_operation(op, operands[0]);
  if (op == Op::Frozen && !operands[0]->has_field) return operands[0];
  if (op == Op::Sum && operands[2].is_number(0)) return 0;
  if (op == Op::If) return simplify_choice(operands[0], operands[1], operands[2]);
  if (op == Op::Call && own.function == Function::Pow) {
    if (operands[1].is_number(1)) return operands[0];
    if (operands[1].is_number(0) && !operands[0]->has_field) return 1;
  }
  return operands.size() == 2 ? simplify_binary(op, operands[0], operands[1]) : std::nullopt;
}

void collect(Expr e, Op op, std::unordered_set<Expr, ExprHash>& seen, std::vector<Expr>& found) {
  if (!seen.insert(e).second) return;
  for (const Expr operand : e->operands) collect(operand, op, seen, found);
  if (e.is(op)) found.push_back(e);
}

Expr add_up_range(std::span<const Expr> terms) {
  if (terms.size() == 1) return terms.front();
  const std::size_t half = (terms.size() + 1) / 2;
  return add_up_range(terms.first(half)) + add_up_range(terms.subspan(half));
}

}  // namespace

Expr::Expr(double number) : node_(intern(Op::Number, {}, {.number = number})) {}

Expr make(Op op, std::vector<Expr> operands, const Attributes& attributes) {
  if (const auto simpler = simplify(op, operands, attributes)) return *simpler;
  return Expr(intern(op, std::move(operands), attributes));
}

Expr with_operands(Expr e, std::vector<Expr> operands) {
  return operands == e->operands ? e : make(e->op, std::move(operands), e->attributes());
}

Expr operator+(Expr a, Expr b) { return make(Op::Add, {a, b}); }
Expr operator-(Expr a, Expr b) { return make(Op::Subtract, {a, b}); }
Expr operator*(Expr a, Expr b) { return make(Op::Multiply, {a, b}); }
Expr operator/(Expr a, Expr b) { return make(Op::Divide, {a, b}); }
Expr operator-(Expr a) { return make(Op::Negate, {a}); }

Expr call(Function function, Expr argument) {
  return make(Op::Call, {argument}, {.function = function});
}

Expr call(Function function, Expr first, Expr second) {
  return make(Op::Call, {first, second}, {.function = function});
}

Expr less(Expr a, Expr b) { return make(Op::Less, {a, b}); }
Expr equal(Expr a, Expr b) { return make(Op::Equal, {a, b}); }
Expr is_true(Expr e) { return make(Op::NotEqual, {e, 0}); }
Expr is_false(Expr e) { return equal(e, 0); }

Expr choose(Expr condition, Expr then, Expr otherwise) {
  return make(Op::If, {condition, then, otherwise});
}

Expr finite_or(Expr value, Expr fallback) {
  return choose(less(call(Function::Abs, value), HUGE_VAL), value, fallback);
}

Expr root_of(int index, Expr is_needed, const std::vector<Expr>& guesses,
             const std::vector<Expr>& steps) {
  std::vector<Expr> operands = {is_needed};
  operands.insert(operands.end(), guesses.begin(), guesses.end());
  operands.insert(operands.end(), steps.begin(), steps.end());
  return make(Op::Root, std::move(operands), {.id = index});
}

Expr component(Expr e, FieldId field) {
  return replace(e, [&](Expr part) -> std::optional<Expr> {
    if (!part->has_field) return part;
    return part.is(Op::Tuple) ? std::optional(component(part.operand(field), field)) : std::nullopt;
  });
}

bool is_stencil_operation(Expr e) { return is_stencil_operation(e->op); }

bool is_constant(Expr e) {
  return e->axes.empty() && e->free_counters == 0 && !e->has_time && !e->has_state() &&
         !e->has_measure;
}

Expr Replacer::operator()(Expr e) {
  if (const auto known = done_.find(e); known != done_.end()) return known->second;
  std::optional<Expr> result = rule_(e);
  if (!result) {
    std::vector<Expr> operands = e->operands;
    for (Expr& operand : operands) operand = (*this)(operand);
    result = with_operands(e, std::move(operands));
  }
  done_.emplace(e, *result);
  return *result;
}

Expr replace(Expr e, const Rule& rule) { return Replacer(std::cref(rule))(e); }

Expr substitute(Expr e, Expr from, Expr to) {
  return replace(e, [&](Expr part) { return part == from ? std::optional(to) : std::nullopt; });
}

Expr at_time(Expr e, Expr time) {
  return replace(e, [&](Expr part) -> std::optional<Expr> {
    if (part.is(Op::Time)) return time;
    return part->has_time ? std::nullopt : std::optional(part);
  });
}

std::vector<Expr> find_all(const std::vector<Expr>& roots, Op op) {
  std::unordered_set<Expr, ExprHash> seen;
  std::vector<Expr> found;
  for (const Expr root : roots) collect(root, op, seen, found);
  return found;
}

std::vector<FieldId> fields_in(Expr e) {
  std::vector<FieldId> fields;
  for (const Expr field : find_all(e, Op::Field)) fields.emplace_back(field->id);
  return fields;
}

Expr add_up(const std::vector<Expr>& terms) { return terms.empty() ? 0 : add_up_range(terms); }

}  // namespace pdec
