#include "compiler/discretize/system.h"

#include <algorithm>
#include <numeric>

#include "compiler/discretize/equation.h"
#include "compiler/discretize/linearize.h"
#include "compiler/discretize/placement.h"
#include "compiler/discretize/slope_form.h"
#include "compiler/discretize/split.h"
#include "compiler/discretize/upwind.h"
#include "dsl/diagnostic.h"

namespace pdec {
namespace {

class Discretizer {
 public:
  explicit Discretizer(const Program& program)
      : program_(program), equations_(solve_equations(program)) {}

  System discretize() && {
    std::map<int, Part> operators = written_operators();
    system_.ends = read_ends(program_, decider_);
    system_.time_order = equations_.front().time_order;
    system_.implicit_part_count = operators.rbegin()->first;
    for (const auto& [id, written] : operators) add_operator(id, written);
    add_whole_operator();
    for (const FieldId field : program_.all_fields())
      system_.fields.push_back(discrete_field(field));
    if (program_.fields.size() == 1) {
      system_.slope_form = slope_form_of(operators.at(0).values.front(), system_.geometry());
    }
    system_.probes = discretize_probes(program_, system_.ends, equations_, operators);
    system_.events = discretize_events(program_, system_.ends, equations_);
    return std::move(system_);
  }

 private:
  const Span& equation_span(FieldId field) const {
    return program_.fields[field].equation.value().span;
  }

  Written row_of(const Part& part, FieldId field) const {
    return {part.values[field], part.span.source ? part.span : equation_span(field)};
  }

  std::map<int, Part> written_operators() const {
    std::map<int, Part> operators;
    for (const Part& part : split_equations(equations_, program_, decider_)) {
      operators.emplace(static_cast<int>(operators.size()), part);
    }
    if (std::ranges::any_of(equations_, [](const Equation& one) { return one.mass.has_value(); })) {
      operators[mass_operator] = rate_operator(mass_operator);
    }
    if (std::ranges::any_of(equations_,
                            [](const Equation& one) { return one.damping.has_value(); })) {
      operators[damping_operator] = rate_operator(damping_operator);
    }
    return operators;
  }

  Part rate_operator(int id) const {
    Part part;
    for (const FieldId field : program_.all_fields()) {
      const Equation& equation = equations_[field];
      const Expr value = id == mass_operator ? equation.mass.value_or(program_.field_value(field))
                                             : equation.damping.value_or(0);
      if (id == mass_operator && value->has_time) {
        throw Error(equation_span(field), "the mass operator '{}' depends on time",
                    to_text(value, program_.names(), 60));
      }
      part.values.push_back(
          with_upwind_signs({value, equation_span(field)}, {{field, value}}, program_));
    }
    return part;
  }

  struct Closed {
    Stencil with_fixed_nodes;
    Stencil stencil;
  };

  Closed close(const Written& row, FieldId field) const {
    const Ends& ends = system_.ends;
    const Geometry& rows = ends.fields[field].geometry;
    Closure closure(program_, ends, rows, row.span);
    Closed closed{closure.without_ghosts(linear_form(Differences(rows).at(row.value)))};
    const Stencil whole = closure.with_fixed_values(closed.with_fixed_nodes);
    closed.stencil = Stencil(ends.unless_idle(whole.constant(), field));
    for (const auto& [coefficient, atom] : whole.terms()) {
      closed.stencil.add(ends.unless_idle(coefficient, field),
                         linear_form(atom->is_nonlinear ? ends.unless_idle(atom, field) : atom));
    }
    return closed;
  }

  // An idle value is zero, so its weight matters only to what looks at the matrix.
  Stencil matrix_of(const Stencil& stencil) const {
    Stencil matrix;
    const Stencil weights = linearized(stencil);
    for (const auto& [weight, atom] : weights.terms()) {
      const Expr value = atom.is(Op::Spectral) ? atom.operand(0) : atom;
      const bool is_plain = value.is(Op::GridValue);
      matrix.add(
          is_plain ? system_.ends.unless_idle(weight, FieldId(value->id), value->offset) : weight,
          atom);
    }
    return matrix.pruned();
  }

  LinearizedRow linearization_of(const Written& row, int id, FieldId field,
                                 const Stencil& jacobian) const {
    if (program_.solve.linearization == Linearization::Newton) return {jacobian};
    const Stencil frozen = close({with_picard_frozen(row.value), row.span}, field).stencil;
    return {matrix_of(frozen), id < whole_operator ? 0 : remainder_of(frozen)};
  }

  void add_operator(int id, const Part& written) {
    for (const FieldId field : program_.all_fields()) {
      const Written row = row_of(written, field);
      check_placement(row, program_);
      const auto [with_fixed_nodes, stencil] = close(row, field);
      auto [nonlinear, linear] =
          partition(stencil, [](const Term& term) { return term.atom->is_nonlinear; });
      if (id < 0) {
        require_plain_ends(with_fixed_nodes, id);
        linear = linear.without_constant();
      }
      system_.operators[id].push_back(
          {row.value, linear, at_iterate(nonlinear.to_expr()), with_fixed_nodes});
      const Stencil jacobian = matrix_of(stencil);
      system_.jacobians[id].push_back(jacobian);
      system_.linearizations[id].push_back(linearization_of(row, id, field, jacobian));
    }
  }

  // Picard's method takes F as it is written, not as the split has multiplied it out.
  void add_whole_operator() {
    const Part whole = whole_right_side(equations_, program_);
    for (const FieldId field : program_.all_fields()) {
      Stencil sum;
      for (const int id : system_.summands(whole_operator))
        sum.add(1, system_.jacobians[id][field]);
      sum = sum.pruned();
      system_.linearizations[whole_operator].push_back(
          linearization_of(row_of(whole, field), whole_operator, field, sum));
      system_.jacobians[whole_operator].push_back(std::move(sum));
    }
  }

  // A time derivative of the boundary data would be a term that these operators do not have.
  void require_plain_ends(const Stencil& of_rate, int id) const {
    for (const Expr value : find_all(of_rate.to_expr(), Op::GridValue)) {
      const AxisSet reached = coupled_axes(of_rate);
      for (const AxisId axis : reached.list()) {
        for (const Side side : both_sides) {
          for (const EndCondition& part : system_.ends.parts(FieldId(value->id), axis, side))
            require_plain_end(part, id);
        }
      }
      for (const Fixing& fixing : system_.ends.fields[value->id].fixings) {
        if (!fixing.end && !reached.empty()) require_plain_end(fixing.condition, id);
      }
    }
  }

  static void require_plain_end(const EndCondition& end, int id) {
    const char* what =
        id == mass_operator ? "a mass operator" : "damping with a derivative in space";
    if (end.residual->is_nonlinear)
      throw Error(end.span, "{} needs linear boundary conditions", what);
    if (!end.residual->has_time && !end.where->has_time) return;
    throw Error(end.span, "{} needs boundary data that are constant in time", what)
        .help("subtract a formula that meets this condition from the field");
  }

  void require_first_order(const Span& constraint) const {
    if (system_.time_order == 1) return;
    throw Error(constraint, "a constraint needs an equation of first order in time")
        .help("{}", system_.time_order == 0
                        ? "add d(u, t) to the equation, and step until nothing changes"
                        : "write it as two of first order, with a field for its velocity");
  }

  DiscreteField discrete_field(FieldId id) const {
    const Field& field = program_.fields[id];
    const Equation& equation = equations_[id];
    const Ends& ends = system_.ends;
    Differences differences(ends.fields[id].geometry);
    const auto sampled = [&](const std::optional<Written>& formula) {
      if (formula) check_placement(*formula, program_);
      return formula ? ends.unless_idle(differences.at(formula->value), id) : 0;
    };
    const Geometry all_points = with_fixed_ends(ends.stored, {});
    const Expr here = grid_value(id, {}, program_.all_axes());
    Closure closure(program_, ends, all_points, field.span);
    DiscreteField discrete{
        .capacity = equation.capacity->has_field ? 1 : differences.at(equation.capacity),
        .fixed_value = closure.with_fixed_values(Stencil::of_atom(here)).without(here).to_expr(),
        .initial = sampled(field.initial),
        .velocity = sampled(field.velocity)};
    for (const Side side : both_sides) {
      if (!field.obstacles[side]) continue;
      require_first_order(field.obstacles[side]->span);
      discrete.obstacles[side] = sampled(field.obstacles[side]);
    }
    if (equation.sign_test) {
      discrete.sign_test = matrix_of(close({*equation.sign_test, equation_span(id)}, id).stencil);
    }
    return discrete;
  }

  const Program& program_;
  PerField<Equation> equations_;
  System system_;
  Decider decider_{program_.known, system_.decisions};
};

}  // namespace

std::vector<int> System::summands(int id) const {
  if (id != whole_operator) return {id};
  std::vector<int> parts(implicit_part_count + 1);
  std::iota(parts.begin(), parts.end(), 0);
  return parts;
}

bool System::any_of(int id, const std::function<bool(const FieldOperator&)>& test) const {
  return std::ranges::any_of(
      summands(id), [&](int part) { return std::ranges::any_of(operators.at(part), test); });
}

bool System::is_nonlinear(int id) const {
  return any_of(id, [](const FieldOperator& row) { return !row.nonlinear.is_number(0); });
}

bool System::has_constraints() const {
  return std::ranges::any_of(fields, &DiscreteField::is_constrained);
}

System discretize(const Program& program) { return Discretizer(program).discretize(); }

}  // namespace pdec
