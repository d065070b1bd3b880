#include "compiler/discretize/end_values.h"

#include <algorithm>

#include "dsl/calculus.h"
#include "dsl/diagnostic.h"
#include "dsl/fingerprint.h"
#include "dsl/linear_form.h"
#include "dsl/small_matrix.h"

namespace pdec {
namespace {

Expr trial(int index) { return leaf(Op::Trial, index); }

Expr with_trials(Expr e, const std::function<Expr(int)>& value) {
  return replace(e, [&](Expr part) -> std::optional<Expr> {
    if (!part->has_trial) return part;
    return part.is(Op::Trial) ? std::optional(value(part->id)) : std::nullopt;
  });
}

// Equations in the trials 0, 1, ...
class SmallSystem {
 public:
  explicit SmallSystem(const std::vector<Expr>& equations)
      : residuals_(equations), jacobian_(residuals_.rows(), residuals_.rows()) {
    for (int row = 0; row < residuals_.rows(); ++row) {
      for (int column = 0; column < residuals_.rows(); ++column) {
        jacobian_(row, column) = partial_derivative(residuals_(row), trial(column));
      }
    }
  }

  bool is_linear() const {
    return std::ranges::none_of(jacobian_.entries(), [](Expr entry) { return entry->has_trial; });
  }

  bool is_singular() const {
    const SmallMatrix& a = jacobian_;
    if (a.rows() == 2) return is_identically_zero(a(0, 0) * a(1, 1) - a(0, 1) * a(1, 0));
    return a.rows() == 1 && is_identically_zero(a(0, 0));
  }

  Expr first_unknown() const {
    const auto at_zero = [](Expr e) { return with_trials(e, [](int) { return Expr(); }); };
    return -(inverse(jacobian_) * residuals_.map(at_zero))(0);
  }

  // A Root has no derivative. One more step from it changes nothing, but has just the derivative
  // that the implicit function theorem asks for.
  Expr first_root(const std::vector<Expr>& guesses, Expr is_needed) const {
    std::vector<Expr> starts = guesses;
    starts.insert(starts.end(), guesses.begin(), guesses.end());
    const std::vector<Expr> steps = safeguarded_steps(guesses);
    const auto root = [&](int index) { return root_of(index, is_needed, starts, steps); };
    const auto at_root = [&](Expr e) { return with_trials(e, root); };
    const auto frozen = [&](Expr e) { return make(Op::Frozen, {at_root(e)}); };
    return root(0) - (inverse(jacobian_).map(frozen) * residuals_.map(at_root))(0);
  }

 private:
  // Newton's steps for the unknowns, and then steps for as many more trials, which follow one move
  // behind. A move is halved instead if the next would undo most of it, or is no number.
  std::vector<Expr> safeguarded_steps(const std::vector<Expr>& guesses) const {
    constexpr double negligible_square = 1e-16;
    const int count = residuals_.rows();
    const SmallMatrix newton = -(inverse(jacobian_) * residuals_);
    const auto last_move = [&](int index) { return trial(index) - trial(count + index); };
    Expr onward;
    Expr move_square;
    Expr scale_square;
    for (int index = 0; index < count; ++index) {
      onward += newton(index) * last_move(index);
      move_square += last_move(index) * last_move(index);
      scale_square += trial(index) * trial(index) + guesses[index] * guesses[index];
    }
    const Expr backs_off = is_false(less(-move_square / 2, onward)) *
                           less(negligible_square * scale_square, move_square);
    std::vector<Expr> steps(2 * guesses.size());
    for (int index = 0; index < count; ++index) {
      steps[index] = choose(backs_off, -last_move(index) / 2, newton(index));
      steps[count + index] = choose(backs_off, 0, last_move(index));
    }
    return steps;
  }

  SmallMatrix residuals_;
  SmallMatrix jacobian_;
};

// A given value mirrors a point with the weight -1, and a given slope with 1, whatever the
// condition's factor is. Known as numbers, they need no table.
Expr with_plain_weights(Expr value) {
  const auto plain = [](Expr weight) -> Expr {
    if (is_identically_zero(weight - 1)) return 1;
    return is_identically_zero(weight + 1) ? -1 : weight;
  };
  const LinearForm form = linear_form(value).pruned();
  return form.without_constant().map(plain).to_expr() + form.constant();
}

}  // namespace

int overhang(const AxisGeometry& rows, int points) {
  if (points == 0 || rows.is_periodic()) return 0;
  return std::abs(points) - rows.fixed_nodes(side_towards(points));
}

std::vector<Fixing> fixings_reached(const Ends& ends, const Geometry& rows, FieldId field,
                                    const Offset& offset) {
  std::vector<Fixing> reached = ends.fields[field].fixings;
  std::erase_if(reached, [&](const Fixing& fixing) {
    if (!fixing.end) return false;
    const auto [axis, side] = *fixing.end;
    const int least_distance = rows[axis].fixed_nodes(side);
    return offset[axis] * outward(side) < least_distance;
  });
  return reached;
}

EndValues::EndValues(const Program& program, const Ends& ends, Differences& differences,
                     AxisId axis, Side side, const Offset& offset)
    : program_(program),
      ends_(ends),
      differences_(differences),
      axis_(differences.geometry()[axis]),
      side_(side),
      offset_(offset) {}

Expr EndValues::ghost(FieldId field) const {
  if (const Expr plain = ghost_or_trial(field); !plain.is(Op::Trial)) return plain;
  return solved(
      field, [&](FieldId other) { return ghost_equation(other); },
      [&](FieldId other) { return inward(other, 1); },
      axis_.is_near_end(side_, offset_[axis_.id()], -1));
}

// A nonlinear condition's solution is sought from the start value, or from 1 where that is zero,
// since a power has no slope there.
Expr EndValues::fixed_node(FieldId field, const Fixing& fixing) const {
  const auto equation = [&](FieldId other) {
    return other == field ? condition_at_node(fixing.condition.residual) : node_equation(other);
  };
  const auto guess = [&](FieldId other) {
    const Expr start =
        across_from(program_.fields[other].initial.value_or(Written{}).value, offset_);
    return choose(is_false(start), 1, start);
  };
  const Expr is_there = axis_.is_near_end(side_, offset_[axis_.id()]);
  return solved(field, equation, guess,
                is_there * ends_.sampled(fixing.condition.where, fixing.end, offset_));
}

Expr EndValues::inward(FieldId field, int points) const {
  const Offset there = moved(offset_, axis_.id(), -outward(side_) * points);
  return grid_value(field, there, program_.all_axes());
}

bool EndValues::determines_ghost(const EndCondition& part) const {
  return part.kind == EndCondition::Kind::Given && !(part.gives_value() && axis_.has_nodes());
}

Expr EndValues::ghost_or_trial(FieldId field) const {
  const auto determines = [&](const EndCondition& part) { return determines_ghost(part); };
  return std::ranges::any_of(ends_.parts(field, axis_.id(), side_), determines) ? trial(field)
                                                                                : free_ghost(field);
}

// Without a condition of its own, a ghost lies on the line through the two nearest points.
Expr EndValues::free_ghost(FieldId field) const {
  if (axis_.has_nodes()) return 2 * inward(field, 1) - inward(field, 2);
  // A single cell has no second point to draw the line through.
  const Expr is_single = axis_.at_end(axis_.is_near_end(Side::Upper, 0), Side::Lower);
  const Expr ratio = choose(is_single, 0, axis_.end_gap(side_, 0) / axis_.end_gap(side_, 1));
  return (1 + ratio) * inward(field, 1) - ratio * inward(field, 2);
}

Expr EndValues::ghost_equation(FieldId field) const {
  std::optional<Expr> equation;
  for (const EndCondition& part : ends_.parts(field, axis_.id(), side_)) {
    const Expr own = determines_ghost(part) ? condition_at_ghost(part.residual)
                                            : trial(field) - free_ghost(field);
    equation = equation ? choose(ends_.sampled(part.where, End{axis_.id(), side_}, offset_), own,
                                 *equation)
                        : own;
  }
  return equation.value();
}

// On nodes the condition holds at the end node, and on cells at the face.
Expr EndValues::condition_at_ghost(Expr residual) const {
  const Expr gap = axis_.end_gap(side_, 0);
  return replace(residual, [&](Expr part) -> std::optional<Expr> {
    if (!part->has_field) return across_from_ghost(part);
    if (!part.is(Op::Field) && !part.is(Op::Derivative)) return std::nullopt;
    const FieldId held = fields_in(part).front();
    const Expr outside = ghost_or_trial(held);
    const Expr near = inward(held, 1);
    if (part.is(Op::Field)) return axis_.has_nodes() ? near : (outside + near) / 2;
    const Expr slope =
        axis_.has_nodes() ? (outside - inward(held, 2)) / (2 * gap) : (outside - near) / gap;
    return outward(side_) * slope;
  });
}

// At a corner, another end may fix the field, or override this one.
Expr EndValues::node_equation(FieldId field) const {
  Expr equation = trial(field) - inward(field, 0);
  for (const auto& [end, condition] : fixings_at_node(field)) {
    Expr is_there = ends_.sampled(condition.where, End{axis_.id(), side_}, offset_);
    if (end && end->axis != axis_.id())
      is_there *= differences_.geometry()[end->axis].is_near_end(end->side, offset_[end->axis]);
    const Expr own = condition_at_node(condition.residual);
    equation = is_there.is_number(1) ? own : choose(is_there, own, equation);
  }
  return equation;
}

Expr EndValues::condition_at_node(Expr residual) const {
  return replace(residual, [&](Expr part) -> std::optional<Expr> {
    if (!part->has_field) return across_from(part, offset_);
    if (!part.is(Op::Field)) return std::nullopt;
    const FieldId held(part->id);
    return fixings_at_node(held).empty() ? inward(held, 0) : trial(held);
  });
}

std::vector<Fixing> EndValues::fixings_at_node(FieldId field) const {
  std::vector<Fixing> reached = fixings_reached(ends_, differences_.geometry(), field, offset_);
  std::erase_if(reached, [&](const Fixing& fixing) {
    return fixing.end && fixing.end->axis == axis_.id() && fixing.end->side != side_;
  });
  return reached;
}

// A formula of a condition, on the end.
Expr EndValues::across_from(Expr formula, Offset point) const {
  point[axis_.id()] = 0;
  return axis_.at_end(differences_.at(formula, Location::of_point(point)), side_);
}

// At a corner ghost the formula is taken outside the domain, where `sqrt(y)` has no value.
Expr EndValues::across_from_ghost(Expr formula) const {
  Offset inside = offset_;
  for (const AxisGeometry& other : differences_.geometry()) {
    if (overhang(other, offset_[other.id()]) > 0) inside[other.id()] = 0;
  }
  const Expr value = across_from(formula, offset_);
  const Expr fallback = across_from(formula, inside);
  return value == fallback ? value : finite_or(value, fallback);
}

// In an `equation`, each field's unknown is the trial with that field's number.
Expr EndValues::solved(FieldId field, const Equation& equation, const Equation& guess,
                       Expr is_needed) const {
  std::vector<FieldId> fields = {field};
  std::vector<Expr> equations;
  const auto numbered = [&](int other) {
    if (std::ranges::count(fields, FieldId(other)) == 0) fields.emplace_back(other);
    return trial(static_cast<int>(std::ranges::find(fields, FieldId(other)) - fields.begin()));
  };
  while (equations.size() < fields.size()) {
    equations.push_back(with_trials(equation(fields[equations.size()]), numbered));
  }

  const SmallSystem system(equations);
  if (system.is_singular()) {
    throw Error(ends_.parts(field, axis_.id(), side_).back().span,
                "the conditions at {} = {} do not determine '{}'", program_.axes[axis_.id()].name,
                end_name(side_), program_.fields[field].name);
  }
  if (system.is_linear()) return with_plain_weights(system.first_unknown());
  std::vector<Expr> guesses(fields.size());
  std::ranges::transform(fields, guesses.begin(), guess);
  return system.first_root(guesses, is_needed);
}

}  // namespace pdec
