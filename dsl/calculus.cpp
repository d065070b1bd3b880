#include "dsl/calculus.h"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <stdexcept>

namespace pdec {
namespace {

Expr square(Expr x) { return x * x; }

// j0(x) - j1(x)/x is 0/0 at the origin, and so are its derivatives. Its Taylor series is not.
Expr j1_slope_series(Expr x) {
  constexpr int terms = 10;  // exact to rounding for |x| < 1
  Expr sum;
  double coefficient = 0.5;  // of x^(2m + 1) in j1
  for (int m = 0; m < terms; ++m) {
    sum += (2 * m + 1) * coefficient * call(Function::Pow, x, 2 * m);
    coefficient /= -4.0 * (m + 1) * (m + 2);
  }
  return sum;
}

// f'(x), where `value` is f(x).
Expr slope(Function function, Expr x, Expr value) {
  using enum Function;
  const double two_by_root_pi = 2 * std::numbers::inv_sqrtpi;
  switch (function) {
    case Sin: return call(Cos, x);
    case Cos: return -call(Sin, x);
    case Tan: return 1 + square(value);
    case Asin: return 1 / call(Sqrt, 1 - square(x));
    case Acos: return -1 / call(Sqrt, 1 - square(x));
    case Atan: return 1 / (1 + square(x));
    case Sinh: return call(Cosh, x);
    case Cosh: return call(Sinh, x);
    case Tanh: return 1 - square(value);
    case Asinh: return 1 / call(Sqrt, 1 + square(x));
    case Exp: return value;
    case Log: return 1 / x;
    case Log10: return std::numbers::log10e / x;
    case Sqrt: return 0.5 / value;
    case Abs: return call(Sign, x);
    case Sign:
    case Floor:
    case Ceil: return 0;
    case Erf: return two_by_root_pi * call(Exp, -square(x));
    case Erfc: return -two_by_root_pi * call(Exp, -square(x));
    case J0: return -call(J1, x);
    case J1: return choose(less(call(Abs, x), 1), j1_slope_series(x), call(J0, x) - value / x);
    case Expint: return -call(Exp, -x) / x;
    case Atan2:
    case Min:
    case Max:
    case Pow: break;
  }
  throw std::logic_error("a function of two arguments has no single slope");
}

// Unlike a plain product, this is zero even where the other factor holds a field.
Expr scaled(Expr factor, Expr derivative) {
  return derivative.is_number(0) ? 0 : factor * derivative;
}

class Differentiator {
 public:
  explicit Differentiator(Expr variable) : variable_(variable) {}

  Expr derivative(Expr e) {
    if (e == variable_) return 1;
    if (!may_vary(e)) return 0;
    if (const auto found = done_.find(e); found != done_.end()) return found->second;
    const Expr result = by_rule(e);
    done_.emplace(e, result);
    return result;
  }

 private:
  bool is_partial() const { return variable_->has_state(); }

  bool may_vary(Expr e) const {
    if (is_partial()) return e->has_state();
    return variable_.is(Op::Time) ? e->has_time : e->axes.contains(variable_->axis);
  }

  Expr unless_at_zero(Expr slope, Expr argument) const {
    return is_partial() ? choose(equal(argument, 0), 0, slope) : slope;
  }

  Expr of_choice(Expr condition, Expr then, Expr otherwise) {
    const Expr first = derivative(then);
    const Expr second = derivative(otherwise);
    return first.is_number(0) && second.is_number(0) ? 0 : choose(condition, first, second);
  }

  Expr by_rule(Expr e) {
    const auto a = [&] { return e.operand(0); };
    const auto b = [&] { return e.operand(1); };
    switch (e->op) {
      case Op::Add: return derivative(a()) + derivative(b());
      case Op::Subtract: return derivative(a()) - derivative(b());
      case Op::Negate: return -derivative(a());
      case Op::Multiply: return scaled(b(), derivative(a())) + scaled(a(), derivative(b()));
      case Op::Divide: return (derivative(a()) - scaled(e, derivative(b()))) / b();
      case Op::Call: return of_call(e);
      case Op::Lookup: return of_lookup(e);
      case Op::If: return of_choice(a(), b(), e.operand(2));
      case Op::Where: return with_operands(e, {a(), derivative(b())});
      case Op::Sum: return with_operands(e, {a(), b(), derivative(e.operand(2))});
      case Op::Average: return with_operands(e, {derivative(a())});
      case Op::Harmonic: return derivative(a());
      case Op::Less:
      case Op::LessEqual:
      case Op::Equal:
      case Op::NotEqual:
      case Op::Width: return 0;
      default: break;
    }
    if (is_partial()) return 0;
    if (variable_.is(Op::Time) && is_stencil_operation(e))
      return with_operands(e, {derivative(a())});
    if (!e->has_field && !e->has_data) throw std::logic_error("no rule for this exact derivative");
    return make(Op::Derivative, {e}, {.axis = variable_->axis});
  }

  // A table is linear in each argument, so a second slope is zero.
  Expr of_lookup(Expr e) {
    Expr sum;
    for (std::size_t index = 0; index < e->operands.size(); ++index) {
      Attributes slope = e->attributes();
      slope.slopes |= 1U << index;
      if (slope.slopes != e->slopes)
        sum += scaled(make(Op::Lookup, e->operands, slope), derivative(e.operand(index)));
    }
    return sum;
  }

  Expr of_call(Expr e) {
    const Expr a = e.operand(0);
    if (e->function == Function::Sqrt) return scaled(unless_at_zero(0.5 / e, a), derivative(a));
    if (e->operands.size() == 1) return scaled(slope(e->function, a, e), derivative(a));
    const Expr b = e.operand(1);
    switch (e->function) {
      case Function::Min: return of_choice(less(b, a), b, a);
      case Function::Max: return of_choice(less(a, b), b, a);
      case Function::Atan2:
        return (scaled(b, derivative(a)) - scaled(a, derivative(b))) / (square(a) + square(b));
      default: return of_power(e, a, b);
    }
  }

  Expr of_power(Expr e, Expr base, Expr exponent) {
    Expr power_rule = exponent * call(Function::Pow, base, exponent - 1);
    // This keeps d(x^p, x, x) finite at x = 0 for p = 1.
    if (is_constant(exponent) && !is_partial())
      power_rule = choose(equal(exponent, 0), 0, power_rule);
    const bool is_smooth = exponent.is(Op::Number) && exponent->number >= 1;
    if (is_partial() && !is_smooth) {
      power_rule = choose(less(exponent, 1), unless_at_zero(power_rule, base), power_rule);
    }
    return scaled(power_rule, derivative(base)) +
           scaled(e * call(Function::Log, base), derivative(exponent));
  }

  Expr variable_;
  ExprMap<Expr> done_;
};

}  // namespace

Expr differentiate(Expr e, Expr variable) { return Differentiator(variable).derivative(e); }

bool has_kinks(Expr formula) {
  const auto is_kinked = [](Expr call) {
    using enum Function;
    return std::ranges::count(std::array{Abs, Sign, Floor, Ceil, Min, Max}, call->function) > 0;
  };
  return contains(formula, Op::Less) || contains(formula, Op::LessEqual) ||
         contains(formula, Op::Delta) || formula->has_data ||
         std::ranges::any_of(find_all(formula, Op::Call), is_kinked);
}

Expr partial_derivative(Expr e, Expr piece) { return Differentiator(piece).derivative(e); }

}  // namespace pdec
