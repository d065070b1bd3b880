#include "compiler/plan/corrected.h"

#include <algorithm>

#include "compiler/discretize/linearize.h"
#include "dsl/fingerprint.h"

namespace pdec {
namespace {

// One field's share of a stage, or of an operator's value.
Expr of_field(Expr value, FieldId field) { return make(Op::Field, {value}, {.id = field}); }

bool is_stage(const Term& term) { return term.atom.operand(0).is(Op::Stage); }

// Whether any unknown has the end's node `points` away from it.
bool can_reach_end(const AxisGeometry& axis, Side side, int points) {
  const int least_distance = axis.fixed_nodes(side);
  return points * outward(side) >= least_distance;
}

// The stages on one end, as formulas in time and in the position along it.
class Face {
 public:
  Face(const Step& step, const System& system, Decider decider, AxisId axis, Side side)
      : step_(step),
        system_(system),
        decider_(decider),
        axis_(system.geometry()[axis]),
        side_(side) {
    const Expr now = make(Op::Time);
    for (const FieldId field : system.all_fields()) {
      if (!system.ends.is_fixed(field, axis, side) || system.fields[field].fixed_value->has_field)
        continue;
      fields_.push_back(field);
      values_[of_field(stage_value(current_layer), field)] = data(field, now);
      values_[of_field(stage_value(step.next), field)] = data(field, now + step.length);
      if (step.stages[other_layer].name == "prev") {
        values_[of_field(stage_value(other_layer), field)] = data(field, now - step.length);
      }
    }
    while (derive_stage() || assume_stage()) {
    }
  }

  // By how much `argument` differs from the data at `time`, where this grid value is on the face.
  Expr correction(Expr point, Expr time, Expr argument) const {
    const FieldId field(point->id);
    const int points = point->offset[axis_.id()];
    if (!is_given(field) || !can_reach_end(axis_, side_, points)) return 0;
    const LinearForm value = on_face(linear_form(argument), field);
    const Expr deviation = value.constant() - data(field, time);
    if (!value.terms().empty() || is_identically_zero(deviation)) return 0;
    const Expr is_there = axis_.is_near_end(side_, points);
    const Expr term = shifted(make(Op::Sampled, {deviation}), point->offset);
    return where(is_there, pinned(only_on_own_nodes(term, point), is_there));
  }

 private:
  bool is_given(FieldId field) const { return std::ranges::count(fields_, field) > 0; }

  Expr data(FieldId field, Expr time) const {
    return axis_.at_end(at_time(system_.fields[field].fixed_value, time), side_);
  }

  // A node on two fixed ends is corrected by the first axis's.
  Expr only_on_own_nodes(Expr term, Expr point) const {
    for (const AxisGeometry& other : std::span(system_.geometry()).first(axis_.id())) {
      const int points = point->offset[other.id()];
      for (const Side side : both_sides) {
        if (!can_reach_end(other, side, points)) continue;
        if (!system_.ends.is_fixed(FieldId(point->id), other.id(), side)) continue;
        term = where(is_false(other.is_near_end(side, points)), term);
      }
    }
    return unless_ghost(term, point->offset, system_.geometry());
  }

  // The form's value on the face. The atoms of the result are what is not known there.
  LinearForm on_face(const LinearForm& form, FieldId field) const {
    LinearForm result(form.constant());
    for (const auto& [weight, atom] : form.terms()) {
      if (atom.is(Op::Stage)) {
        const Expr own = of_field(atom, field);
        const auto found = values_.find(own);
        result.add(weight,
                   found == values_.end() ? LinearForm::of_atom(own) : LinearForm(found->second));
        continue;
      }
      for (const int part : system_.summands(atom->id)) {
        const std::optional<LinearForm> value =
            applied(part, field, atom.operand(0), atom.operand(1));
        result.add(weight, value ? *value : unknown_value(part, field, atom));
      }
    }
    return without_zeros(result);
  }

  LinearForm unknown_value(int part, FieldId field, Expr application) const {
    const bool varies = system_.operators.at(part)[field].with_fixed_nodes.to_expr()->has_time;
    const Expr time = varies ? application.operand(0) : 0;
    return LinearForm::of_atom(
        of_field(make(Op::Apply, {time, application.operand(1)}, {.id = part}), field));
  }

  // Nothing if the part reaches across the face, or is not linear and pointwise in what is not
  // known.
  std::optional<LinearForm> applied(int part, FieldId field, Expr time, Expr argument) const {
    const Stencil& stencil = system_.operators.at(part)[field].with_fixed_nodes;
    if (part < 0 || contains(stencil.to_expr(), Op::Spectral)) return std::nullopt;
    const auto values_at = [&](Expr point) {
      return on_face(linear_form(argument), FieldId(point->id)).map([&](Expr value) {
        return unless_ghost(shifted(value, point->offset), point->offset,
                            system_.ends.fields[field].geometry);
      });
    };
    LinearForm result(at_time(stencil.constant(), time));
    for (const auto& [weight, atom] : stencil.terms()) {
      for (const Expr point : find_all(atom, Op::GridValue)) {
        const bool may_be_unknown = point == atom && point->offset == Offset{};
        if (point->offset[axis_.id()] != 0) return std::nullopt;
        if (!may_be_unknown && !values_at(point).terms().empty()) return std::nullopt;
      }
      const auto known = [&](Expr part_of_term) -> std::optional<Expr> {
        if (!part_of_term.is(Op::Iterate)) return std::nullopt;
        return values_at(part_of_term).constant();
      };
      result.add(at_time(weight, time),
                 atom.is(Op::GridValue)
                     ? values_at(atom)
                     : LinearForm(replace(at_time(at_iterate(atom), time), known)));
    }
    return result.map([&](Expr value) { return axis_.at_end(value, side_); });
  }

  // A weight that is zero for the parameters as they are goes too, since it could become a pivot.
  LinearForm without_zeros(const LinearForm& form) const {
    LinearForm rest(form.constant());
    for (const auto& [weight, atom] : form.terms()) {
      if (is_identically_zero(weight)) continue;
      const std::optional<bool> is_zero =
          decider_.test(is_false(weight), {}, "whether a weight of a corrected stage is zero");
      if (!is_zero.value_or(false)) rest.add(weight, atom);
    }
    return rest;
  }

  // Finds one more stage, from a single equation if it can, the last first.
  bool derive_stage() {
    std::vector<LinearForm> rows;
    for (int stage = step_.next; stage >= given_stages; --stage) {
      for (const FieldId field : fields_)
        rows.push_back(on_face(step_.stages[stage].equation, field));
    }
    for (std::size_t pivot = 0; pivot <= rows.size(); ++pivot) {
      for (const LinearForm& row : rows) {
        if (row.terms().size() != 1 || !is_stage(row.terms().front())) continue;
        const auto& [weight, stage] = row.terms().front();
        if (!is_given(FieldId(stage->id))) continue;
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
    const auto found = std::ranges::find_if_not(terms, is_stage);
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
        if (stage.is(Op::Stage) && stage->id != later && assume_plain(stage, atom.operand(0)))
          return true;
      }
    }
    return false;
  }

  bool assume_plain(Expr stage, Expr time) {
    bool is_new = false;
    for (const FieldId field : fields_)
      is_new |= values_.emplace(of_field(stage, field), data(field, time)).second;
    return is_new;
  }

  const Step& step_;
  const System& system_;
  Decider decider_;
  const AxisGeometry& axis_;
  Side side_;
  std::vector<FieldId> fields_;  // whose values on the face are formulas
  ExprMap<Expr> values_;
};

// The grid values that an operator reads, in any field's rows.
std::vector<Expr> grid_values_of(int id, const System& system) {
  std::vector<Expr> rows;
  for (const int part : system.summands(id)) {
    for (const FieldOperator& row : system.operators.at(part))
      rows.push_back(row.with_fixed_nodes.to_expr());
  }
  return find_all(rows, Op::GridValue);
}

Expr with_corrected_argument(Expr application, const std::vector<Face>& faces,
                             const System& system) {
  if (!application.is(Op::Apply) || application->id < whole_operator) return application;
  const Expr time = application.operand(0);
  const Expr argument = application.operand(1);
  std::vector<Expr> corrections;
  for (const Expr point : grid_values_of(application->id, system)) {
    Expr sum;
    for (const Face& face : faces) sum += face.correction(point, time, argument);
    if (!sum.is_number(0)) corrections.insert(corrections.end(), {point, sum});
  }
  if (corrections.empty()) return application;
  return with_operands(application,
                       {time, argument + make(Op::FaceValues, std::move(corrections))});
}

}  // namespace

void correct_boundaries(Step& step, const System& system, Decider decider) {
  const Step plain = step;
  std::vector<Face> faces;
  for (const AxisGeometry& axis : system.geometry()) {
    if (axis.is_periodic() || axis.is_spectral()) continue;
    for (const Side side : both_sides) faces.emplace_back(plain, system, decider, axis.id(), side);
  }
  for (Stage& stage : step.stages) {
    LinearForm corrected(stage.equation.constant());
    for (const auto& [weight, atom] : stage.equation.terms()) {
      corrected.add(weight, with_corrected_argument(atom, faces, system));
    }
    stage.equation = std::move(corrected);
  }
}

}  // namespace pdec
