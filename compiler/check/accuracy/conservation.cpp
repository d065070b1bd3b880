#include "compiler/check/accuracy/conservation.h"

#include <fmt/core.h>

#include <algorithm>

#include "compiler/check/accuracy/continuum.h"
#include "compiler/check/step/canonical_form.h"
#include "compiler/discretize/differences.h"
#include "compiler/discretize/linearize.h"
#include "compiler/discretize/split.h"

namespace pdec::check {
namespace {

bool is_flux_form(const Term& term, const Program& program) {
  const auto& [factor, atom] = term;
  const bool is_flux =
      atom.is(Op::Divergence) || (atom.is(Op::Derivative) && atom->difference == Difference::Flux &&
                                  program.axes[atom->axis].radial == Radial::No);
  return is_flux && !factor->axes.contains(atom->axis);
}

// The terms with derivatives that are not plainly differences of fluxes.
Expr doubtful_terms(Expr written, const Program& program) {
  // In u[x+1] - 2*u + u[x-1], the middle term is no source.
  if (contains(written, Op::Shift))
    return linear_form(written, Branches::Keep).without_constant().to_expr();
  const auto is_doubtful = [&](const Term& term) {
    return !term.atom->derivative_axes.empty() && !is_flux_form(term, program);
  };
  return partition(linear_form(written, Branches::Keep), is_doubtful).first.to_expr();
}

Expr higher_derivatives(Expr terms) {
  const auto is_higher = [](const Term& term) {
    return total_order(term.atom->derivative_order) > 1;
  };
  return partition(linear_form(terms, Branches::Keep), is_higher).first.to_expr();
}

// An end node's row still reaches its ghost here, and so counts with a whole width.
Table widths(const Selection& selection) {
  Table product = 1;
  for (const AxisId id : selection.axes()) {
    product = product * selection.along(id, [&](std::int64_t point) {
      const runtime::Axis& axis = selection.axis(id);
      return axis.table(PDEC_WIDTH)[point] * (axis.volume(point) / axis.table(PDEC_VOLUME)[point]);
    });
  }
  return product;
}

bool has_reaction(const PerField<Expr>& written) {
  return std::ranges::any_of(written, [](Expr row) {
    const LinearForm form = linear_form(row, Branches::Keep).pruned();
    return std::ranges::any_of(form.terms(),
                               [](const Term& term) { return term.atom->derivative_axes.empty(); });
  });
}

// Terms with derivatives as a matrix, whose columns at the ends mean nothing.
class InnerMatrix {
 public:
  static std::optional<InnerMatrix> of(const PerField<Expr>& terms, Operators& whole, double time) {
    const Subject& subject = whole.subject();
    Stencils rows;
    for (const FieldId field : subject.system.all_fields()) {
      Differences differences(subject.system.ends.fields[field].geometry);
      rows.push_back(linearized(linear_form(differences.at(terms[field]))));
    }
    Sampler sample(subject, whole.selection(), time);
    const std::optional<GridOperator> matrix = GridOperator::of(
        sample_terms(rows, 1, sample, whole.selection()), whole.selection(), subject.field_count());
    return matrix ? std::optional(InnerMatrix(*matrix)) : std::nullopt;
  }

  bool has_inner_points() const { return !is_inner_.is_zero(); }

  // How much a value adds to the rates of the fields' integrals.
  Table leaks() const {
    return size_of_sums(adjoint_, [](const Band& /*band*/) { return 1; });
  }

  // Whether a constant has a flux along the axis, as it has under a velocity.
  bool carries_constants(AxisId axis) const {
    const Table fluxes = size_of_sums(matrix_.plus(-1, adjoint_),
                                      [&](const Band& band) { return band.offset[axis]; });
    return fluxes.highest_number() > 0;
  }

 private:
  explicit InnerMatrix(const GridOperator& matrix)
      : matrix_(matrix),
        adjoint_(
            matrix.adjoint(PerField<Table>(matrix.field_count(), widths(matrix.selection())))) {
    const Selection& selection = matrix.selection();
    for (const auto& [band, entries] : adjoint_.bands()) {
      size_ = size_ + abs(entries);
      for (const AxisId axis : axes_of(band.offset).list()) {
        is_inner_ = is_inner_ * selection.has_both_neighbours(axis, band.offset[axis]);
      }
    }
  }

  // Of each pair of fields, the bands are added with these factors.
  Table size_of_sums(const GridOperator& bands,
                     const std::function<double(const Band&)>& factor) const {
    std::map<std::pair<int, int>, Table> sums;
    for (const auto& [band, entries] : bands.bands()) {
      Table& sum = sums[{band.row, band.column}];
      sum = sum + factor(band) * entries;
    }
    Table total = 0;
    for (const auto& [fields, sum] : sums) total = total + abs(sum);
    return only_where(is_inner_, without_rounding(total, 1000 * size_));
  }

  GridOperator matrix_;
  GridOperator adjoint_;
  Table is_inner_ = 1;
  Table size_ = 0;
};

// Nothing if the terms conserve at this time.
std::optional<Finding> doubt_at(double time, Operators& whole, const PerField<Expr>& terms) {
  const Subject& subject = whole.subject();
  PerField<Expr> higher(terms.size());
  std::ranges::transform(terms, higher.begin(), higher_derivatives);
  const std::optional<InnerMatrix> all = InnerMatrix::of(terms, whole, time);
  const std::optional<InnerMatrix> of_higher = InnerMatrix::of(higher, whole, time);
  if (!all || !of_higher || !whole.is_exact())
    return Finding::unknown("the spectral terms cannot be written out");
  const Table leaks = all->leaks();
  const Place place = leaks.place_of_highest();
  if (!all->has_inner_points() || std::isnan(leaks.at(place))) {
    return Finding::unknown("no point is far enough from the ends to tell");
  }
  if (leaks.at(place) > 0) {
    return Finding(Witness{
        fmt::format("the derivatives make the value at {} change the total, at a rate of {:.4g}",
                    subject.position_text(whole.selection().point_at(place)), leaks.at(place))});
  }
  // x*d(u, x, x) is the derivative of x*d(u, x) - u, and no condition on d(u, x) stops that flux.
  for (const AxisId axis : whole.selection().axes()) {
    if (whole.selection().axis(axis).is_periodic()) continue;
    if (!all->carries_constants(axis) || !of_higher->carries_constants(axis)) continue;
    return Finding(Witness{
        fmt::format("a coefficient outside a second derivative varies along {}, so the values at "
                    "its ends change the total even if they are insulated",
                    whole.selection().axis(axis).name())});
  }
  return std::nullopt;
}

Finding by_column_sums(Operators& whole, const PerField<Expr>& terms) {
  const auto holds = [&](Op op) { return !find_all(terms, op).empty(); };
  if (holds(Op::Triangle)) {
    return Finding::unknown("lower and upper are no differences of fluxes");
  }
  for (const double time : whole.some_times(5)) {
    std::optional<Finding> doubt = doubt_at(time, whole, terms);
    if (doubt && holds(Op::Shift))
      return Finding::unknown("among shifts, a source cannot be told from a leak");
    if (doubt) return std::move(*doubt);
  }
  if (std::ranges::any_of(terms, [](Expr term) { return term->is_nonlinear || term->has_time; })) {
    return Finding::supported(
        "the columns of the derivatives add up to zero, where they were tried");
  }
  return Proof("the column sums", "no inner point changes the total").conclude();
}

Finding conservation_of(Operators& whole, PerField<Expr> written) {
  for (Expr& terms : written) terms = doubtful_terms(terms, whole.subject().program);
  if (!std::ranges::all_of(written, [](Expr terms) { return terms.is_number(0); })) {
    return by_column_sums(whole, written);
  }
  return Proof("the flux form", "what leaves one control volume enters the next").conclude();
}

}  // namespace

Finding conservation(Operators& whole, const Stepping& stepping) {
  const Subject& subject = whole.subject();
  const Part right_side = whole_right_side(solve_equations(subject.program), subject.program);
  Finding of_all = conservation_of(whole, right_side.values);
  if (of_all.is_refuted() && subject.has(mass_operator)) {
    return Finding::unknown("the mass operator may make up for what F does not conserve");
  }
  if (!of_all.is_proved()) return of_all;
  if (subject.has_incomplete_solves()) {
    return Finding::unknown("incomplete_reduction does not conserve what the equation does");
  }
  for (const OperatorSum& sum : merged_letters(stepping.cycle)) {
    if (sum == subject.system.summands(whole_operator)) continue;
    PerField<Expr> written(subject.field_count());
    for (const int id : sum) {
      for (const FieldId field : subject.system.all_fields())
        written[field] += subject.system.operators.at(id)[field].written;
    }
    // What the parts add and take off at different stages does not cancel.
    const bool adds_reaction =
        sum.front() >= 0 && has_reaction(written) && !has_reaction(right_side.values);
    if (!adds_reaction && conservation_of(whole, written).is_proved()) continue;
    return Finding::unknown(
        fmt::format("F conserves, but {} by itself was not shown to", operator_name(sum.front())));
  }
  return of_all;
}

}  // namespace pdec::check
