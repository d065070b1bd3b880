#include "compiler/check/accuracy/continuum.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <numeric>

#include "compiler/check/step/dense.h"
#include "compiler/discretize/differences.h"
#include "compiler/discretize/equation.h"
#include "dsl/calculus.h"

namespace pdec::check {
namespace {

constexpr int time_count = 9;

// With the product and chain rules applied, so that derivatives are taken only of fields and data.
// A point source is left out, and so are the areas of a radius.
Expr multiplied_out(Expr e) {
  Replacer rewrite([&](Expr part) -> std::optional<Expr> {
    if (part.is(Op::Delta)) return 0;
    if (part.is(Op::Harmonic) || part.is(Op::Frozen)) return rewrite(part.operand(0));
    if (!part.is(Op::Derivative) && !part.is(Op::Divergence)) return std::nullopt;
    const Expr slope = differentiate(rewrite(part.operand(0)), coordinate(part->axis));
    const bool is_second = part->difference == Difference::SecondCentral4;
    return is_second ? differentiate(slope, coordinate(part->axis)) : slope;
  });
  return rewrite(e);
}

// A derivative of a field as a difference formula needs it: the second along an axis is a flux
// form.
Expr with_flux_forms(Expr e) {
  Replacer rewrite([&](Expr part) -> std::optional<Expr> {
    if (!part.is(Op::Derivative) || !part.operand(0)->derivative_axes.contains(part->axis))
      return std::nullopt;
    return make(Op::Derivative, {rewrite(part.operand(0))},
                {.axis = part->axis, .difference = Difference::Flux});
  });
  return rewrite(e);
}

bool is_discrete(const Equation& equation) {
  return contains(equation.right_side, Op::Shift) || contains(equation.right_side, Op::Triangle);
}

// The coefficient of `atom` in `e`, discretized. It is no number if it holds a third derivative.
Expr factor_of(Expr atom, Expr e, Differences& differences) {
  const Expr factor = partial_derivative(e, atom);
  const bool is_plain = std::ranges::all_of(find_all(factor, Op::Derivative), [](Expr inner) {
    return total_order(inner->derivative_order) <= 2;
  });
  return is_plain ? differences.at(with_flux_forms(factor)) : NAN;
}

std::optional<Place> place_below_zero(const Table& values) {
  const Place place = (0 - values).place_of_highest();
  return values.at(place) < 0 ? std::optional(place) : std::nullopt;
}

// It leaves out values that are no numbers, as those beside an end may be.
double largest_number(const Table& values) {
  const double largest = values.highest_number();
  return std::isnan(largest) ? 0 : largest;
}

}  // namespace

int total_order(const Offset& orders) { return std::reduce(orders.begin(), orders.end()); }

std::string peclet_text(double number) {
  return std::isinf(number) ? "infinite" : fmt::format("{:.3g}", number);
}

Continuum::Continuum(Operators& operators) : operators_(operators), subject_(operators.subject()) {
  const PerField<Equation> equations = solve_equations(subject_.program);

  if (std::ranges::any_of(equations, is_discrete)) return;
  for (const FieldId row : subject_.system.all_fields()) {
    const LinearForm written = linear_form(equations[row].right_side, Branches::Keep);
    has_convection_.push_back(std::ranges::any_of(written.terms(), [](const Term& term) {
      return total_order(term.atom->derivative_order) == 1 ||
             (!term.atom->is_nonlinear && !term.atom->derivative_axes.empty());
    }));
    const Expr right_side = multiplied_out(equations[row].right_side);
    Differences differences(subject_.system.ends.fields[row].geometry);
    for (const Expr derivative : find_all(right_side, Op::Derivative)) {
      if (!derivative->has_field) continue;
      coefficients_[{row, fields_in(derivative).front(), derivative->derivative_order}] +=
          factor_of(derivative, right_side, differences);
    }
  }
}

std::optional<std::function<Symbols(const Wave&)>> Continuum::symbols_at(const Place& place) const {
  const PerField<Equation> equations = solve_equations(subject_.program);
  if (std::ranges::any_of(equations, is_discrete)) return std::nullopt;
  Sampler sample(subject_, operators_.selection(), subject_.time_at(0));
  std::vector<LocalStencil::Entry> entries;
  const auto add = [&](int op, FieldId row, Expr written) {
    const Expr e = multiplied_out(written);
    Differences differences(subject_.system.ends.fields[row].geometry);
    std::vector<Expr> atoms = find_all(e, Op::Derivative);
    std::ranges::copy(find_all(e, Op::Field), std::back_inserter(atoms));
    for (const Expr atom : atoms) {
      if (!atom->has_field) continue;
      double weight = sample(factor_of(atom, e, differences)).at(place);
      for (const AxisGeometry& axis : subject_.system.geometry())
        weight /= std::pow(sample(axis.width(0)).at(place), atom->derivative_order[axis.id()]);
      entries.push_back(
          {op, row, {.field = fields_in(atom).front(), .orders = atom->derivative_order}, weight});
    }
  };
  for (const FieldId row : subject_.system.all_fields()) {
    add(0, row, -equations[row].right_side);
    add(mass_operator, row, equations[row].mass.value_or(subject_.program.field_value(row)));
    add(damping_operator, row, equations[row].damping.value_or(0));
  }
  return [entries, fields = subject_.field_count()](const Wave& wave) {
    Symbols symbols(0, fields);
    for (const auto& [op, row, reach, weight] : entries) {
      Complex value = weight;
      for (int axis = 0; axis < max_axes; ++axis) {
        for (int count = 0; count < reach.orders[axis]; ++count) value *= Complex(0, wave[axis]);
      }
      symbols.entry(op, row, reach.field) += value;
    }
    return symbols;
  };
}

Table Continuum::coefficient(const Derivative& which, Sampler& sample) const {
  const auto found = coefficients_.find(which);
  return found == coefficients_.end()
             ? 0
             : (1 - operators_.idle_points(which.row)) * sample(found->second);
}

Table Continuum::diffusion(FieldId row, FieldId column, AxisId first, AxisId second,
                           Sampler& sample) const {
  const Table both = coefficient({row, column, moved(moved({}, first, 1), second, 1)}, sample);
  return first == second ? both : 0.5 * both;
}

CellPeclet Continuum::cell_peclet() {
  const Selection& selection = operators_.selection();
  CellPeclet found;
  for (const double time : operators_.some_times(time_count)) {
    Sampler sample(subject_, selection, time);
    const std::optional<GridOperator> a =
        operators_.matrix(subject_.system.summands(whole_operator), time);
    for (const auto& [which, formula] : coefficients_) {
      if (which.row != which.column || total_order(which.orders) != 1) continue;
      const AxisId axis = axes_of(which.orders).last();
      const Table speed =
          abs(coefficient(which, sample) * sample(subject_.system.geometry()[axis].width(0)));
      const Table numbers =
          only_where(speed, speed / abs(diffusion(which.row, which.row, axis, axis, sample)));
      found.number = std::max(found.number, largest_number(numbers));
      if (!a || !has_convection_[which.row] || subject_.program.axes[axis].spectral != Spectral::No)
        continue;
      for (const Side side : both_sides) {
        const Table weight = a->band({which.row, which.row, moved({}, axis, outward(side))});
        const Table central = only_where(weight + abs(weight), numbers);
        if (largest_number(central) <= found.central) continue;
        found = {found.number, largest_number(central), axis,
                 selection.point_at(central.place_of_highest())};
      }
    }
  }
  return found;
}

bool Continuum::couples_diffusion() const {
  return std::ranges::any_of(coefficients_, [](const auto& entry) {
    return entry.first.row != entry.first.column && total_order(entry.first.orders) == 2;
  });
}

// Gaussian elimination at all points at once: the matrix is semidefinite if no pivot is negative.
std::optional<Place> Continuum::negative_place(FieldId field, Sampler& sample) const {
  const std::vector<AxisId> axes = operators_.selection().axes();
  std::vector<std::vector<Table>> matrix(axes.size());
  for (const AxisId row : axes) {
    for (const AxisId column : axes)
      matrix[row].push_back(diffusion(field, field, row, column, sample));
    Table& diagonal = matrix[row][row];
    diagonal = diagonal + 1e-9 * abs(diagonal) + (1e-12 * largest_number(abs(diagonal)) + 1e-100);
  }
  for (std::size_t pivot = 0; pivot < axes.size(); ++pivot) {
    if (const auto place = place_below_zero(matrix[pivot][pivot])) return place;
    for (std::size_t row = pivot + 1; row < axes.size(); ++row) {
      if (matrix[pivot][row].is_zero()) continue;
      for (std::size_t column = row; column < axes.size(); ++column) {
        matrix[row][column] =
            matrix[row][column] - matrix[pivot][row] / matrix[pivot][pivot] * matrix[pivot][column];
      }
    }
  }
  return std::nullopt;
}

// Petrovskii's condition, along each axis.
std::optional<Place> Continuum::negative_place_of_system(Sampler& sample) const {
  const int size = subject_.field_count();
  for (const AxisId axis : operators_.selection().axes()) {
    std::vector<Table> entries;
    Place extents = unit_extents();
    for (int index = 0; index < size * size; ++index) {
      entries.push_back(
          diffusion(FieldId(index / size), FieldId(index % size), axis, axis, sample));
      extents = common_extents(extents, entries.back().extents());
    }
    const Table margins = Table::of(extents, [&](const Place& place) {
      Dense matrix(size);
      for (int index = 0; index < size * size; ++index)
        matrix(index / size, index % size) = entries[index].at(place);
      const Complex lowest =
          std::ranges::min(matrix.eigenvalues(), {}, [](Complex value) { return value.real(); });
      return lowest.real() + 1e-4 * matrix.norm();  // a multiple eigenvalue is found only roughly
    });
    if (const auto place = place_below_zero(margins)) return place;
  }
  return std::nullopt;
}

std::optional<NegativeDiffusion> Continuum::negative_diffusion() {
  if (subject_.is_steady() || subject_.has(mass_operator)) return std::nullopt;
  for (const double time : operators_.some_times(time_count)) {
    Sampler sample(subject_, operators_.selection(), time);
    const bool may_be_damped = std::ranges::any_of(coefficients_, [&](const auto& entry) {
      const int order = total_order(entry.first.orders);
      const bool is_higher = order > 3 || (order == 3 && entry.first.row != entry.first.column);
      return is_higher && !sample(entry.second).is_zero();
    });
    if (may_be_damped) return std::nullopt;
    for (const FieldId field : subject_.system.all_fields()) {
      const std::optional<Place> place =
          couples_diffusion() ? negative_place_of_system(sample) : negative_place(field, sample);
      if (place) return NegativeDiffusion{field, operators_.selection().point_at(*place), time};
      if (couples_diffusion()) break;
    }
  }
  return std::nullopt;
}

}  // namespace pdec::check
