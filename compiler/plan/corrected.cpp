#include "compiler/plan/corrected.h"

#include <algorithm>

#include "dsl/fingerprint.h"

namespace pdec {
namespace {

// The stages on one fixed end, as formulas in time and in the position along it.
class Face {
 public:
  Face(const Step& step, const System& system, const KnownValues& known, AxisId axis, Side side)
      : step_(step), system_(system), known_(known), axis_(system.geometry[axis]), side_(side) {
    const Expr now = make(Op::Time);
    values_[stage_value(current_layer)] = data(now);
    values_[stage_value(step.next)] = data(now + step.length);
    if (step.stages[other_layer].name == "prev") {
      values_[stage_value(other_layer)] = data(now - step.length);
    }
    while (derive_stage() || assume_stage()) {
    }
  }

  // What `F[part](time, argument)` gains beside this face.
  Expr correction(int part, Expr time, Expr argument) const {
    const LinearForm value = on_face(linear_form(argument));
    if (!value.terms().empty() || is_identically_zero(value.constant() - data(time))) return 0;
    const Expr deviation = make(Op::Sampled, {value.constant() - data(time)});
    std::vector<Expr> terms;
    for (const auto& [weight, atom] : system_.operators.at(part).with_fixed_nodes.terms()) {
      const int points = atom->offset[axis_.id()];
      if (!atom.is(Op::GridValue) || points * outward(side_) <= 0) continue;
      const Expr is_beside = axis_.is_near_end(side_, points);
      const Expr term = at_time(weight, time) * shifted(deviation, atom->offset);
      terms.push_back(where(is_beside, pinned(only_on_own_nodes(term, atom->offset), is_beside)));
    }
    return add_up(terms);
  }

 private:
  Expr data(Expr time) const { return axis_.at_end(at_time(system_.fixed_value, time), side_); }

  // A node on two fixed ends is corrected by the first axis's.
  Expr only_on_own_nodes(Expr term, const Offset& offset) const {
    for (const AxisGeometry& other : std::span(system_.geometry).first(axis_.id())) {
      const int points = offset[other.id()];
      const Side side = points < 0 ? Side::Lower : Side::Upper;
      if (points == 0 || other.end(side) != EndKind::Fixed) continue;
      term = where(is_false(other.is_near_end(side, points)), term);
    }
    return unless_ghost(term, offset, system_.geometry);
  }

  // Its atoms are then what is not known on the face.
  LinearForm on_face(const LinearForm& form) const {
    LinearForm result(form.constant());
    for (const auto& [weight, atom] : form.terms()) {
      if (atom.is(Op::Stage)) {
        const auto found = values_.find(atom);
        result.add(weight,
                   found == values_.end() ? LinearForm::of_atom(atom) : LinearForm(found->second));
        continue;
      }
      for (const int part : system_.summands(atom->id)) {
        result.add(weight, applied(part, atom.operand(0), atom.operand(1)));
      }
    }
    return without_zeros(result);
  }

  LinearForm applied(int part, Expr time, Expr argument) const {
    const Stencil& stencil = system_.operators.at(part).with_fixed_nodes;
    const LinearForm values = on_face(linear_form(argument));
    const AxisSet coupled = coupled_axes(stencil);
    const bool can_evaluate = part >= 0 && !coupled.contains(axis_.id()) && !is_spectral(stencil) &&
                              (coupled.empty() || values.terms().empty());
    if (!can_evaluate) {
      const bool varies = weights_vary_in_time(stencil) || stencil.constant()->has_time;
      return LinearForm::of_atom(make(Op::Apply, {varies ? time : 0, argument}, {.id = part}));
    }
    LinearForm result(at_time(stencil.constant(), time));
    for (const auto& [weight, point] : stencil.terms()) {
      const Offset& offset = point->offset;
      result.add(1, values.map([&](Expr value) {
        return unless_ghost(at_time(weight, time) * shifted(value, offset), offset,
                            system_.geometry);
      }));
    }
    return result.map([&](Expr value) { return axis_.at_end(value, side_); });
  }

  // With the parameters as they are, so that nothing is divided by zero.
  LinearForm without_zeros(const LinearForm& form) const {
    LinearForm rest(form.constant());
    for (const auto& [weight, atom] : form.terms()) {
      if (!is_identically_zero(weight) && evaluate(weight, known_) != 0) rest.add(weight, atom);
    }
    return rest;
  }

  // Finds one more stage, from a single equation if it can, the last first.
  bool derive_stage() {
    std::vector<LinearForm> rows;
    for (int stage = step_.next; stage >= given_stages; --stage) {
      rows.push_back(on_face(step_.stages[stage].equation));
    }
    for (std::size_t pivot = 0; pivot <= rows.size(); ++pivot) {
      for (const LinearForm& row : rows) {
        if (row.terms().size() != 1 || !row.terms().front().atom.is(Op::Stage)) continue;
        const auto& [weight, stage] = row.terms().front();
        values_[stage] = -row.constant() / weight;
        return true;
      }
      if (pivot < rows.size()) eliminate(rows, pivot);
    }
    return false;
  }

  // One step of Gauss-Jordan elimination, which takes operators' values before stages.
  void eliminate(std::vector<LinearForm>& rows, std::size_t pivot) const {
    const std::vector<Term>& terms = rows[pivot].terms();
    if (terms.empty()) return;
    const auto is_operator = [](const Term& term) { return term.atom.is(Op::Apply); };
    const auto found = std::ranges::find_if(terms, is_operator);
    const auto& [weight, atom] = found == terms.end() ? terms.front() : *found;
    for (LinearForm& row : rows) {
      if (&row == &rows[pivot] || !row.has(atom)) continue;
      row.add(-row.coefficient(atom) / weight, rows[pivot]);
      row = without_zeros(row);
    }
  }

  // A predictor, such as Hundsdorfer-Verwer's Y[k], is not implied by anything. It keeps its plain
  // values, from which the stages before and after it may follow.
  bool assume_stage() {
    for (int later = step_.next; later >= given_stages; --later) {
      for (const auto& [weight, atom] : step_.stages[later].equation.terms()) {
        if (!atom.is(Op::Apply) || atom->id < whole_operator) continue;
        const Expr stage = atom.operand(1);
        if (!stage.is(Op::Stage) || stage->id == later || values_.contains(stage)) continue;
        values_[stage] = data(atom.operand(0));
        return true;
      }
    }
    return false;
  }

  const Step& step_;
  const System& system_;
  const KnownValues& known_;
  const AxisGeometry& axis_;
  Side side_;
  ExprMap<Expr> values_;
};

Expr correction_of(const LinearForm& equation, const Face& face, const System& system) {
  std::vector<Expr> terms;
  for (const auto& [weight, atom] : equation.terms()) {
    if (!atom.is(Op::Apply) || atom->id < whole_operator) continue;
    for (const int part : system.summands(atom->id)) {
      terms.push_back(weight * face.correction(part, atom.operand(0), atom.operand(1)));
    }
  }
  return add_up(terms);
}

}  // namespace

void correct_boundaries(Step& step, const System& system, const KnownValues& known) {
  const Step plain = step;
  for (const AxisGeometry& axis : system.geometry) {
    for (const Side side : both_sides) {
      if (axis.end(side) != EndKind::Fixed || axis.is_spectral()) continue;
      const Face face(plain, system, known, axis.id(), side);
      for (Stage& stage : step.stages) {
        stage.equation.add(1, LinearForm(correction_of(stage.equation, face, system)));
      }
    }
  }
}

}  // namespace pdec
