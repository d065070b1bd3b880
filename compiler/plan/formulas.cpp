#include "compiler/plan/formulas.h"

#include <algorithm>

namespace pdec {
namespace {

bool has_uniform_weights(const Stencil& stencil) {
  return std::ranges::all_of(stencil.terms(), [](const Term& term) {
    return term.coefficient->axes.empty() && term.atom.is(Op::GridValue);
  });
}

Stencil in_copy(const Stencil& stencil, std::size_t copy, std::size_t field_count) {
  if (copy == 0) return stencil;  // the program's own fields
  const Rule renumber = [&](Expr part) -> std::optional<Expr> {
    if (!part.is(Op::GridValue)) return std::nullopt;
    return grid_value(copy_of(FieldId(part->id), copy, field_count), part->offset, part->domain);
  };
  Stencil moved;
  for (const auto& [weight, atom] : stencil.terms()) moved.add(weight, replace(atom, renumber));
  return moved;
}

}  // namespace

Expr Formulas::right_side(const LinearForm& side, FieldId field) {
  const Expr here = grid_value(field, {}, system_.all_axes());
  LinearForm loads(system_.ends.unless_idle(side.constant(), field));
  std::vector<Expr> operators;  // each at a time, with no argument yet
  ExprMap<LinearForm> arguments;
  for (const auto& [weight, atom] : side.terms()) {
    if (atom.is(Op::Stage)) {
      loads.add(weight, stored_value(atom, here));
    } else if (atom.is(Op::Source) && atom->id == multiplier_operator) {
      if (const std::optional<ArrayId> grid = plan_.fields[field].multiplier)
        loads.add(weight, plan_.arrays.load(*grid));
    } else if (atom.is(Op::Source)) {
      // Boundary data may stand under a spectral derivative.
      const Expr source = at_time(system_.stencil(atom->id, field).constant(), atom.operand(0));
      loads.add(weight, apply(linear_form(source), {}));
    } else if (atom.is(Op::Nonlinear) || atom.is(Op::Remainder)) {
      const Expr terms = atom.is(Op::Nonlinear)
                             ? system_.operators.at(atom->id)[field].nonlinear
                             : system_.linearizations.at(atom->id)[field].remainder.value();
      const Values state = values_of(linear_form(atom.operand(1)));
      loads.add(weight, LinearForm(at_state(at_time(terms, atom.operand(0)), state)));
    } else {
      std::vector<Expr> operands = atom->operands;
      operands[1] = 0;
      const Expr key = with_operands(atom, std::move(operands));
      if (!arguments.contains(key)) operators.push_back(key);
      arguments[key].add(weight, atom.operand(1));
    }
  }
  for (const Expr key : operators)
    loads.add(1, apply_weights(weights_of(key, field), arguments[key]));
  return sum_of(loads.pruned());
}

// An idle unknown gets the row "1*x = 0".
Stencil Formulas::matrix(const LinearForm& side, FieldId field, StageId first, std::size_t copy) {
  const Stencil here = Stencil::of_atom(grid_value(field, {}, system_.all_axes()));
  const std::size_t field_count = system_.fields.size();
  const Expr is_active = system_.ends.unless_idle(1, field);
  Stencil sum;
  for (const auto& [weight, atom] : side.terms()) {
    if (atom.is(Op::Stage)) {
      sum.add(weight * is_active, in_copy(here, atom->id - first, field_count));
      continue;
    }
    const Expr state = atom.is(Op::Linearized) ? atom.operand(2) : 0;
    const Expr linearized = make(Op::Linearized, {atom.operand(0), 0, state}, {.id = atom->id});
    sum.add(weight,
            in_copy(weights_of(linearized, field), atom.operand(1)->id - first, field_count));
  }
  sum.add(1 - is_active, in_copy(here, copy, field_count));
  return sum.pruned();
}

Expr Formulas::applied(const Stencil& stencil, const PerField<ArrayId>& grids) {
  return sum_of(apply(
      stencil, [&](Expr point) { return plan_.arrays.load(grids[point->id], point->offset); }));
}

// Of an Apply or a Linearized, whatever it is applied to.
Stencil Formulas::weights_of(Expr application, FieldId field) {
  const bool is_linearized = application.is(Op::Linearized);
  const Stencil& stencil = is_linearized ? system_.linearizations.at(application->id)[field].weights
                                         : system_.stencil(application->id, field);
  const Expr time = application.operand(0);
  const Values state = values_of(linear_form(is_linearized ? application.operand(2) : 0));
  Stencil weights;
  for (const auto& [coefficient, atom] : stencil.terms()) {
    weights.add(at_state(at_time(coefficient, time), state), at_state(at_time(atom, time), state));
  }
  return weights;
}

// Several grids are summed before a stencil is applied, unless its weights are plain numbers that
// theirs can join.
LinearForm Formulas::apply_weights(const Stencil& weights, const LinearForm& argument) {
  const auto [grids, faces] =
      partition(argument, [](const Term& term) { return term.atom.is(Op::Stage); });
  const bool sums_first = grids.terms().size() > 1 && !has_uniform_weights(weights);
  LinearForm loads = sums_first ? apply(weights, values_of(grids)) : LinearForm();
  for (const auto& [weight, stored] : (sums_first ? faces : argument).terms()) {
    loads.add(weight, apply(weights, values_of(LinearForm::of_atom(stored))));
  }
  return loads;
}

Formulas::Values Formulas::values_of(const LinearForm& stored_values) {
  return [this, stored_values](Expr point) {
    Expr sum;
    for (const auto& [weight, stored] : stored_values.terms())
      sum += weight * stored_value(stored, point);
    return sum;
  };
}

Expr Formulas::stored_value(Expr stored, Expr point) const {
  if (stored.is(Op::Stage)) return plan_.arrays.load(grids_[stored->id][point->id], point->offset);
  for (std::size_t index = 0; index < stored->operands.size(); index += 2) {
    const Expr place = stored.operand(index);
    if (place->id == point->id && place->offset == point->offset) return stored.operand(index + 1);
  }
  return 0;
}

LinearForm Formulas::apply(const Stencil& stencil, const Values& values) {
  LinearForm loads(stencil.constant());
  for (const auto& [coefficient, atom] : stencil.terms()) {
    if (atom.is(Op::Spectral)) {
      const Expr slope = differentiate(atom, sum_of(apply(linear_form(atom.operand(0)), values)));
      if (!slope.is_number(0)) loads.add(coefficient, slope);
    } else if (const Expr value = values(atom); value->has_iterate) {
      loads.add(coefficient, tables_.coefficient(value));
    } else {
      loads.add(coefficient, LinearForm(value));
    }
  }
  return loads;
}

// With loads for its Iterates, and for spectral derivatives of what is then known.
Expr Formulas::at_state(Expr e, const Values& values) {
  Replacer rewrite([&](Expr part) -> std::optional<Expr> {
    if (!part->has_iterate && !part->has_field) return part;
    if (part.is(Op::Iterate)) return values(part);
    if (!part.is(Op::Spectral) || contains(part, Op::GridValue)) return std::nullopt;
    return differentiate(part, tables_.coefficient(rewrite(part.operand(0))));
  });
  return rewrite(e);
}

Expr Formulas::sum_of(const LinearForm& loads) {
  std::vector<Term> terms = loads.terms();
  terms.push_back({loads.constant(), 1});
  return tables_.weighted_sum(terms);
}

Expr Formulas::differentiate(Expr spectral, Expr values) {
  if (values.is_number(0)) return 0;
  const Expr key = with_operands(spectral, {values});
  if (const auto known = derivatives_.find(key); known != derivatives_.end()) return known->second;

  const auto new_grid = [&](const std::string& name) {
    return plan_.arrays.add({name, Role::Grid, system_.all_axes()});
  };
  const bool is_stored = values.is(Op::Load) && values->offset == Offset{} &&
                         plan_.arrays[values->id].role == Role::Grid;
  const std::string name = "values to differentiate";
  ArrayId grid = is_stored ? ArrayId(values->id) : new_grid(name);
  if (!is_stored) add_kernel_(formula_kernel(name, system_.all_axes(), {{grid, values}}));
  for (const AxisId axis : axes_of(spectral->offset).list()) {
    const ArrayId slope = new_grid("slope");
    add_kernel_(services_.differentiate(grid, spectral, axis, slope));
    grid = slope;
  }
  return derivatives_[key] = plan_.arrays.load(grid);
}

}  // namespace pdec
