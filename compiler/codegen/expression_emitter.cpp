#include "compiler/codegen/expression_emitter.h"

#include <algorithm>
#include <cmath>
#include <stdexcept>

#include "compiler/codegen/math_calls.h"

namespace pdec {
namespace {

std::optional<llvm::CmpInst::Predicate> predicate_of(Op op) {
  switch (op) {
    case Op::Less: return llvm::CmpInst::FCMP_OLT;
    case Op::LessEqual: return llvm::CmpInst::FCMP_OLE;
    case Op::Equal: return llvm::CmpInst::FCMP_OEQ;
    case Op::NotEqual: return llvm::CmpInst::FCMP_UNE;
    default: return std::nullopt;
  }
}

}  // namespace

Vec ExpressionEmitter::value(Expr e) {
  if (const auto found = values_.find(e); found != values_.end()) return found->second;
  const Vec result = compute(e);
  values_.emplace(e, result);
  return result;
}

std::vector<Vec> ExpressionEmitter::values(const std::vector<Store>& stores) {
  std::vector<Vec> computed;
  computed.reserve(stores.size());
  for (const Store& store : stores) computed.push_back(value(store.value));
  return computed;
}

void ExpressionEmitter::store(const std::vector<Store>& stores, const std::vector<Vec>& values) {
  for (std::size_t index = 0; index < stores.size(); ++index) {
    frame_.store(stores[index].array, cursor_, values[index]);
  }
}

Vec ExpressionEmitter::compute(Expr e) {
  const auto operand = [&](int index) { return value(e.operand(index)); };
  const Plan& plan = frame_.plan();
  if (predicate_of(e->op)) return emit_.select(truth(e), emit_.number(1), emit_.number(0));
  switch (e->op) {
    case Op::Number: return emit_.number(e->number);
    case Op::Add: return operand(0) + operand(1);
    case Op::Subtract: return operand(0) - operand(1);
    case Op::Multiply: return operand(0) * operand(1);
    case Op::Divide: return operand(0) / operand(1);
    case Op::Negate: return -operand(0);
    case Op::MultiplyAdd: return emit_.multiply_add(operand(0), operand(1), operand(2));
    case Op::Call: return call(e);
    case Op::If: return emit_.select(truth(e.operand(0)), operand(1), operand(2));
    case Op::Where: return switched(e);
    case Op::Sum: return sum(e);
    case Op::Root: return root(e);
    case Op::Sampled: return operand(0);
    case Op::Parameter: return scalar(plan.parameters[e->id].value);
    case Op::Time: return scalar(plan.now);
    case Op::TimeStep: return scalar(plan.time.value().step);
    case Op::Refinement: return scalar(plan.refinement);
    case Op::OperatorNumber:
      return scalar(std::ranges::find(plan.numbers, e, &NumberPlan::number)->result);
    case Op::Geometry: return frame_.load_geometry(e, cursor_);
    case Op::Spread: return scalar(plan.outputs[e->id].value);
    case Op::Lookup: return emit_lookup(emit_, e->id, e->slopes, operand_values(e), frame_.frame());
    case Op::Load: return frame_.load(ArrayId(e->id), e->offset, cursor_);
    case Op::Behind: return behind(e);
    default: throw std::logic_error("a kernel holds an expression of an earlier phase");
  }
}

std::vector<Vec> ExpressionEmitter::operand_values(Expr e) {
  std::vector<Vec> computed;
  computed.reserve(e->operands.size());
  for (const Expr operand : e->operands) computed.push_back(value(operand));
  return computed;
}

Truth ExpressionEmitter::truth(Expr e) {
  if (const auto predicate = predicate_of(e->op); predicate && !values_.contains(e)) {
    return emit_.compare(*predicate, value(e.operand(0)), value(e.operand(1)));
  }
  return emit_.compare(llvm::CmpInst::FCMP_UNE, value(e), emit_.number(0));
}

Vec ExpressionEmitter::call(Expr e) {
  constexpr double highest_product = 16;
  if (e->function == Function::Pow && e.operand(1).is(Op::Number)) {
    const double exponent = e.operand(1)->number;
    if (exponent == std::floor(exponent) && std::abs(exponent) <= highest_product) {
      return emit_whole_power(emit_, value(e.operand(0)), static_cast<int>(exponent));
    }
  }
  return emit_call(emit_, e->function, operand_values(e), frame_.frame());
}

// A start that stands in a row of its own is loaded only in the first row.
Vec ExpressionEmitter::behind(Expr e) {
  const Expr start = e.operand(0);
  const Arrays& arrays = frame_.plan().arrays;
  if (start.is(Op::Load) && arrays[start->id].role == Role::Carry &&
      start->axes.contains(cursor_.lanes.value()))
    return frame_.load_behind(ArrayId(e->id), ArrayId(start->id), cursor_);
  const Vec loaded = frame_.load_behind(ArrayId(e->id), std::nullopt, cursor_);
  return start.is_number(0) ? loaded
                            : emit_.select(frame_.is_first_row(cursor_), value(start), loaded);
}

Vec ExpressionEmitter::sum(Expr e) {
  const bool is_vector = cursor_.lanes && e->axes.contains(*cursor_.lanes);
  const Var total(emit_, is_vector ? emit_.zeros() : emit_.number(0));
  const Index from = emit_.index(std::lround(e.operand(0)->number));
  const Index to = emit_.index(std::lround(e.operand(1)->number));
  emit_.loop(Direction::Ascending, from, to + 1, 1, [&](Index counter) {
    // What the body computes is not to be used after the loop, and an outer counter may be hidden.
    ExpressionEmitter body = *this;
    std::erase_if(body.values_, [&](const auto& known) {
      return ((known.first->free_counters >> e->id) & 1U) != 0;
    });
    body.bind(leaf(Op::Counter, e->id), emit_.to_double(counter));
    const Vec term = body.value(e.operand(2));
    total.set(total.get() + term);
  });
  return total.get();
}

// Nonlinear terms that are switched on only at an end are skipped by the vectors away from it.
Vec ExpressionEmitter::switched(Expr e) {
  const Truth is_on = truth(e.operand(0));
  if (!e.operand(1)->is_nonlinear) return emit_.select(is_on, value(e.operand(1)), emit_.number(0));
  const Var result(emit_, emit_.zeros());
  emit_.when(is_on, [&] {
    ExpressionEmitter branch = *this;  // what it computes is not to be used outside
    result.set(emit_.select(is_on, branch.value(e.operand(1)), emit_.number(0)));
  });
  return result.get();
}

// Each lane stops by itself, so that its result does not depend on its neighbours'. In most vectors
// none is needed, and the loop is not entered.
Vec ExpressionEmitter::root(Expr e) {
  constexpr double most_rounds = 200;
  constexpr double tolerance = 1e-9;
  const std::size_t count = e->operands.size() / 2;
  const auto guess_of = [&](std::size_t index) { return e.operand(1 + index); };
  const auto step_of = [&](std::size_t index) { return e.operand(1 + count + index); };
  const auto size_of = [&](Vec x) { return emit_.intrinsic(llvm::Intrinsic::fabs, {x}); };
  const auto exceeds = [&](Vec a, Vec b) { return emit_.compare(llvm::CmpInst::FCMP_OGT, a, b); };
  const Vec zero = emit_.zeros();
  std::vector<Var> trials;
  trials.reserve(count);
  for (std::size_t index = 0; index < count; ++index) {
    trials.emplace_back(emit_, emit_.widened(value(guess_of(index))));
  }
  const Var rounds_left(
      emit_, emit_.select(truth(e.operand(0)), emit_.widened(emit_.number(most_rounds)), zero));
  const auto is_active = [&] { return exceeds(rounds_left.get(), zero); };
  emit_.repeat_while(is_active, [&] {
    ExpressionEmitter body = *this;
    std::erase_if(body.values_, [](const auto& known) { return known.first->has_trial; });
    for (std::size_t index = 0; index < count; ++index) {
      body.bind(leaf(Op::Trial, static_cast<int>(index)), trials[index].get());
    }
    const Vec left = rounds_left.get() - emit_.number(1);
    Truth is_unsettled = exceeds(zero, zero);  // false in all lanes
    for (std::size_t index = 0; index < count; ++index) {
      const Vec step = body.value(step_of(index));
      const Vec moved =
          emit_.select(exceeds(left, zero), trials[index].get() + step, emit_.number(NAN));
      const Vec scale = size_of(moved) + size_of(body.value(guess_of(index)));
      is_unsettled = is_unsettled | exceeds(size_of(step), emit_.number(tolerance) * scale);
      trials[index].set(emit_.select(is_active(), moved, trials[index].get()));
    }
    rounds_left.set(emit_.select(is_active() & is_unsettled, left, zero));
  });
  return trials[e->id].get();
}

}  // namespace pdec
