#include "dsl/expr_printer.h"

#include <fmt/format.h>

#include <numbers>

#include "dsl/source.h"

namespace pdec {
namespace {

enum Precedence { Any, Comparison, Additive, Multiplicative, Signed, Power, Primary };

Precedence precedence_of(Expr e) {
  switch (e->op) {
    case Op::Less:
    case Op::LessEqual:
    case Op::Equal:
    case Op::NotEqual: return Comparison;
    case Op::Add:
    case Op::Subtract:
    case Op::MultiplyAdd: return Additive;
    case Op::Multiply:
    case Op::Divide: return Multiplicative;
    case Op::Negate: return Signed;
    case Op::Number: return e->number < 0 ? Signed : Primary;
    case Op::Call: return e->function == Function::Pow ? Power : Primary;
    case Op::Sampled: return precedence_of(e.operand(0));
    default: return Primary;
  }
}

std::string_view suffix_of(Difference difference) {
  switch (difference) {
    case Difference::Forward: return ", forward";
    case Difference::Backward: return ", backward";
    case Difference::Upwind: return ", upwind";
    case Difference::Upwind2: return ", upwind2";
    case Difference::Central4:
    case Difference::SecondCentral4: return ", central4";
    case Difference::Central:
    case Difference::Flux: break;
  }
  return "";
}

std::string_view name_of(MeasureKind kind) {
  switch (kind) {
    case MeasureKind::At: return "at";
    case MeasureKind::Integral: return "integral";
    case MeasureKind::Maximum: return "maximum";
    case MeasureKind::Minimum: return "minimum";
    case MeasureKind::Flux: return "flux";
    case MeasureKind::Values: return "values";
    case MeasureKind::EndMaximum: break;
  }
  return "end_maximum";
}

std::string_view name_of(Quantity quantity) {
  switch (quantity) {
    case Quantity::Index: return "index";
    case Quantity::Position: return "point";
    case Quantity::Face: return "face";
    case Quantity::Gap: return "gap";
    case Quantity::Width: return "h";
    case Quantity::Shell: return "shell";
    case Quantity::Volume: break;
  }
  return "volume";
}

std::string signed_or_empty(int points) { return points == 0 ? "" : fmt::format("{:+}", points); }

class Printer {
 public:
  Printer(const Names& names, std::size_t limit) : names_(names), limit_(limit) {}

  std::string text(Expr e) && {
    print(e, Any);
    if (text_.size() <= limit_) return std::move(text_);
    std::size_t cut = limit_;
    while (!starts_character(text_[cut])) --cut;
    return text_.substr(0, cut) + "...";
  }

 private:
  void print(Expr e, Precedence least) {
    if (text_.size() > limit_) return;
    const bool needs_brackets = precedence_of(e) < least;
    if (needs_brackets) text_ += '(';
    print_node(e);
    if (needs_brackets) text_ += ')';
  }

  void print_node(Expr e) {
    switch (e->op) {
      case Op::Number:
        return write(e->number == std::numbers::pi ? "pi" : fmt::format("{:.10g}", e->number));
      case Op::Add: return addition(e);
      case Op::Subtract: return infix(e, " - ", Additive, Multiplicative);
      case Op::Multiply: return infix(e, "*", Multiplicative, Multiplicative);
      case Op::Divide: return infix(e, "/", Multiplicative, Signed);
      case Op::Less: return infix(e, " < ", Additive, Additive);
      case Op::LessEqual: return infix(e, " <= ", Additive, Additive);
      case Op::Equal: return infix(e, " == ", Additive, Additive);
      case Op::NotEqual: return infix(e, " != ", Additive, Additive);
      case Op::Negate: write("-"); return print(e.operand(0), Multiplicative);
      case Op::MultiplyAdd: return print(e.operand(2) + e.operand(0) * e.operand(1), Any);
      case Op::Call:
        if (e->function == Function::Pow) return infix(e, "^", Primary, Signed);
        return function(info(e->function).name, e->operands);
      case Op::If: return function("if", e->operands);
      case Op::Where: return function("where", e->operands);
      case Op::Sum: return sum(e);
      case Op::Counter: return write(fmt::format("j{}", e->id));
      case Op::Parameter: return write(names_.parameters[e->id]);
      case Op::Time: return write(names_.time);
      case Op::TimeStep: return write("dt");
      case Op::Refinement: return write("1");
      case Op::OperatorNumber: return operator_number(e);
      case Op::Spread: return write(fmt::format("spread{}", e->id));
      case Op::Lookup:
        return function(names_.inputs[e->id] + (e->slopes != 0 ? "'" : ""), e->operands);
      case Op::Data: return write(names_.inputs[e->id]);
      case Op::Coordinate: return write(axis(e));
      case Op::Field: return write(names_.fields[e->id]);
      case Op::Tuple: return function("", e->operands);
      case Op::Frozen: return function("frozen", e->operands);
      case Op::Width: return write(fmt::format("h({})", axis(e)));
      case Op::Delta: return function("delta", {coordinate(e->axis), e.operand(0)});
      case Op::Average: return function("average", {e.operand(0), coordinate(e->axis)});
      case Op::Harmonic: return function("harmonic", e->operands);
      case Op::Shift: print(e.operand(0), Primary); return write(subscript(e->offset));
      case Op::Derivative: return derivative("d", e);
      case Op::Divergence: return derivative("div", e);
      case Op::TimeDerivative: return function("d", {e.operand(0), make(Op::Time)});
      case Op::Triangle: return function(e->side == Side::Lower ? "lower" : "upper", e->operands);
      case Op::Measure: return function(name_of(e->measure), e->operands);
      case Op::Stage: return write(names_.stages[e->id]);
      case Op::Apply: return application(e);
      case Op::Source: return function(operator_name(e->id), {e.operand(0), 0});
      case Op::Nonlinear: return function("N" + operator_name(e->id).substr(1), e->operands);
      case Op::Remainder: return function("R" + operator_name(e->id).substr(1), e->operands);
      case Op::Linearized: return linearized(e);
      case Op::FaceValues: return write("corrections");
      case Op::Geometry: return write(geometry(e));
      case Op::Sampled: return print_node(e.operand(0));
      case Op::GridValue:
      case Op::Iterate: return write(names_.fields[e->id] + subscript(e->offset));
      case Op::Root: return function(fmt::format("root{}", e->id), e->operands);
      case Op::Trial: return write(fmt::format("trial{}", e->id));
      case Op::Spectral: return spectral(e);
      case Op::Load: return write(names_.arrays[e->id] + subscript(e->offset));
      case Op::Behind: return write(fmt::format("previous({})", names_.arrays[e->id]));
      case Op::Previous: return write(fmt::format("previous({})", names_.recurrences[e->id]));
      case Op::Final: return write(fmt::format("final({})", names_.recurrences[e->id]));
      case Op::Current: return write(names_.recurrences[e->id]);
    }
  }

  void write(std::string_view text) { text_ += text; }

  void infix(Expr e, std::string_view symbol, Precedence left, Precedence right) {
    print(e.operand(0), left);
    write(symbol);
    print(e.operand(1), right);
  }

  // `a + -2*b` reads better as `a - 2*b`.
  void addition(Expr e) {
    print(e.operand(0), Additive);
    const std::size_t sign = text_.size() + 1;
    write(" + ");
    print(e.operand(1), Additive);
    if (std::string_view(text_).substr(sign).starts_with("+ -")) text_.replace(sign, 3, "- ");
  }

  void function(std::string_view name, const std::vector<Expr>& arguments,
                std::string_view suffix = "") {
    write(name);
    for (std::size_t index = 0; index < arguments.size(); ++index) {
      write(index == 0 ? "(" : ", ");
      print(arguments[index], Any);
    }
    write(suffix);
    write(")");
  }

  // Nested central derivatives read as one: d(u, x, x) and d(u, x, y).
  void derivative(std::string_view name, Expr e) {
    const Expr inner = e.operand(0);
    const auto is_plain = [](Expr node) {
      return node.is(Op::Derivative) && suffix_of(node->difference).empty();
    };
    if (is_plain(e) && is_plain(inner)) {
      return function(name, {inner.operand(0), coordinate(e->axis), coordinate(inner->axis)});
    }
    std::vector<Expr> arguments = {inner, coordinate(e->axis)};
    if (e->difference == Difference::SecondCentral4) arguments.push_back(coordinate(e->axis));
    function(name, arguments, suffix_of(e->difference));
  }

  void spectral(Expr e) {
    std::vector<Expr> arguments = e->operands;
    for (const AxisId along : axes_of(e->offset).list()) {
      arguments.insert(arguments.end(), e->offset[along], coordinate(along));
    }
    std::string mode = ", spectral";
    for (const Mask& mask : e->masks) {
      if (mask.entries == Mask::Entries::Below) mode += " below";
      if (mask.entries == Mask::Entries::Diagonal) mode += " diagonal";
    }
    function("d", arguments, mode);
  }

  void application(Expr e) {
    const bool takes_time = e->id != mass_operator && e->id != damping_operator;
    function(operator_name(e->id), takes_time ? e->operands : std::vector{e.operand(1)});
  }

  void linearized(Expr e) {
    function("J" + operator_name(e->id).substr(1), {e.operand(0), e.operand(2)});
    write("*");
    print(e.operand(1), Primary);
  }

  void operator_number(Expr e) {
    const std::string of = operator_name(static_cast<int>(e.operand(0)->number));
    switch (e->number_kind) {
      case NumberKind::Norm: return write(fmt::format("norm({})", of));
      case NumberKind::MaxDiagonal: return write(fmt::format("maxdiag({})", of));
      case NumberKind::Gamma1: return write("gamma1");
      case NumberKind::Gamma2: return write("gamma2");
      case NumberKind::Sign: return write("sign");
    }
  }

  void sum(Expr e) {
    write(fmt::format("sum(j{} in ", e->id));
    infix(e, "..", Any, Any);
    write(": ");
    print(e.operand(2), Any);
    write(")");
  }

  std::string geometry(Expr e) const {
    const std::string points = signed_or_empty(e->offset[e->axis]);
    if (e->anchor == Anchor::Here) {
      if (e->quantity == Quantity::Position && points.empty()) return axis(e);
      return fmt::format("{}({}{})", name_of(e->quantity), axis(e), points);
    }
    const char* anchor = e->anchor == Anchor::FirstPoint ? "first" : "last";
    return fmt::format("{}({}.{}{})", name_of(e->quantity), axis(e), anchor, points);
  }

  std::string subscript(const Offset& offset) const {
    std::vector<std::string> shifts;
    for (const AxisId along : axes_of(offset).list()) {
      shifts.push_back(names_.axes[along] + signed_or_empty(offset[along]));
    }
    return shifts.empty() ? "" : fmt::format("[{}]", fmt::join(shifts, ", "));
  }

  const std::string& axis(Expr e) const { return names_.axes[e->axis]; }

  const Names& names_;
  std::size_t limit_;
  std::string text_;
};

}  // namespace

std::string to_text(Expr e, const Names& names, std::size_t limit) {
  return Printer(names, limit).text(e);
}

std::string operator_name(int id) {
  if (id == mass_operator) return "M";
  if (id == damping_operator) return "damping";
  return id == whole_operator ? "F" : fmt::format("F[{}]", id);
}

std::string to_text(const std::vector<FieldId>& fields, const Names& names) {
  std::vector<std::string> words;
  words.reserve(fields.size());
  for (const FieldId field : fields) words.push_back(names.fields[field]);
  return fmt::to_string(fmt::join(words, ", "));
}

std::string to_text(AxisSet axes, const Names& names) {
  std::vector<std::string> words;
  for (const AxisId axis : axes.list()) words.push_back(names.axes[axis]);
  return fmt::to_string(fmt::join(words, ", "));
}

}  // namespace pdec
