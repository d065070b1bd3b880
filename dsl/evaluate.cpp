#include "dsl/evaluate.h"

#include <cmath>

namespace pdec {
namespace {

class Evaluator {
 public:
  explicit Evaluator(const KnownValues& known) : known_(known), counters_(known.counters) {}

  std::optional<double> value(Expr e) {
    // In a sum, what is shallow is computed again sooner than it is remembered.
    constexpr int shallow = 6;
    if (e->free_counters != 0 && e->depth <= shallow) return compute(e);
    auto& done = e->free_counters == 0 ? done_ : done_in_round_;
    if (const auto found = done.find(e); found != done.end()) return found->second;
    const std::optional<double> result = compute(e);
    done.emplace(e, result);
    return result;
  }

 private:
  std::optional<double> compute(Expr e) {
    if (e.is(Op::Number)) return e->number;
    if (e.is(Op::Parameter)) return known_.parameters[e->id];
    if (e.is(Op::TimeStep)) return known_.time_step;
    if (e.is(Op::Refinement)) return 1;
    if (e.is(Op::Counter)) return counters_[e->id];
    if (e.is(Op::Sum)) return sum(e);
    std::vector<double> operands;
    for (const Expr operand : e->operands) {
      const std::optional<double> known = value(operand);
      if (!known) return std::nullopt;
      operands.push_back(*known);
    }
    if (e.is(Op::Lookup)) {
      const formats::Gridded& input = *known_.inputs.at(e->id);
      return input.knots.empty() ? std::nullopt
                                 : std::optional(input.between_knots(operands, e->slopes));
    }
    return apply_arithmetic(e->op, e->function, operands);
  }

  std::optional<double> sum(Expr e) {
    const std::optional<double> from = value(e.operand(0));
    const std::optional<double> to = value(e.operand(1));
    if (!from || !to) return std::nullopt;
    const std::optional<double> hidden = counters_[e->id];
    double total = 0;
    for (long counter = std::lround(*from); counter <= std::lround(*to); ++counter) {
      set_counter(e->id, static_cast<double>(counter));
      const std::optional<double> term = value(e.operand(2));
      if (!term) return std::nullopt;
      total += *term;
    }
    set_counter(e->id, hidden);
    return total;
  }

  void set_counter(int id, std::optional<double> value) {
    counters_[id] = value;
    if (!done_in_round_.empty()) done_in_round_.clear();
  }

  const KnownValues& known_;
  decltype(KnownValues::counters) counters_;
  ExprMap<std::optional<double>> done_in_round_;  // of those that hold a counter
  ExprMap<std::optional<double>> done_;
};

}  // namespace

std::optional<double> evaluate(Expr e, const KnownValues& known) {
  return Evaluator(known).value(e);
}

std::optional<double> apply_arithmetic(Op op, Function function, std::span<const double> operands) {
  if (operands.empty()) return std::nullopt;
  const double a = operands.front();
  const double b = operands.size() > 1 ? operands[1] : 0;
  switch (op) {
    case Op::Add: return a + b;
    case Op::Subtract: return a - b;
    case Op::Multiply: return a * b;
    case Op::Divide: return a / b;
    case Op::Negate: return 0 - a;
    case Op::Call: return info(function).evaluate(a, b);
    case Op::Less: return a < b;
    case Op::LessEqual: return a <= b;
    case Op::Equal: return a == b;
    case Op::NotEqual: return a != b;
    case Op::If: return a != 0 ? b : operands[2];
    case Op::Where: return a != 0 ? b : 0;
    case Op::Sampled: return a;
    default: return std::nullopt;
  }
}

}  // namespace pdec
