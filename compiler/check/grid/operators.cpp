#include "compiler/check/grid/operators.h"

#include <algorithm>
#include <cmath>

namespace pdec::check {

Operators::Operators(const Subject& subject, Selection selection)
    : subject_(subject), selection_(std::move(selection)) {}

std::vector<int> Operators::ids() const {
  std::vector<int> all;
  all.reserve(subject_.system.operators.size());
  for (const auto& [id, rows] : subject_.system.operators) all.push_back(id);
  return all;
}

bool Operators::varies_in_time(const OperatorSum& sum) const {
  return std::ranges::any_of(sum, [&](int id) {
    return std::ranges::any_of(subject_.system.jacobians.at(id), weights_vary_in_time);
  });
}

std::vector<double> Operators::some_steps(int count) const {
  std::vector<double> steps = {0};
  for (int index = 1; index < count && varies_in_time(); ++index) {
    const double step =
        std::round(static_cast<double>(subject_.step_count()) * index / (count - 1));
    if (step > steps.back()) steps.push_back(step);
  }
  return steps;
}

std::vector<double> Operators::some_times(int count) const {
  std::vector<double> times = some_steps(count);
  for (double& time : times) time = subject_.time_at(time);
  return times;
}

bool Operators::is_exact() const {
  const auto is_plain = [](const Term& term) { return reach_of(term.atom).has_value(); };
  for (const auto& [id, rows] : subject_.system.jacobians) {
    for (const Stencil& row : rows) {
      if (!std::ranges::all_of(row.terms(), is_plain)) return false;
    }
  }
  return true;
}

const SampledTerms& Operators::terms(int id, double time) {
  const auto found = latest_.find(id);
  if (found != latest_.end() && (found->second.time == time || !varies_in_time({id}))) {
    return found->second.terms;
  }
  return latest_.insert_or_assign(id, Sampled{time, sample(id, time)}).first->second.terms;
}

SampledTerms Operators::terms(const OperatorSum& sum, double time) {
  SampledTerms all;
  for (const int id : sum) std::ranges::copy(terms(id, time), std::back_inserter(all));
  return all;
}

SampledTerms Operators::sample(int id, double time) {
  Sampler sampler(subject_, selection_, time);
  SampledTerms own =
      sample_terms(subject_.system.jacobians.at(id), id < 0 ? 1 : -1, sampler, selection_);
  if (id == mass_operator) {  // it is inverted, and so needs a row for each idle value too
    for (const FieldId field : subject_.system.all_fields()) {
      own.push_back({field, {field}, idle_points(field)});
    }
  }
  if (id == 0 && !own.empty()) {  // it is a difference, which may cancel only to rounding
    OperatorSum others = subject_.system.summands(whole_operator);
    std::erase(others, 0);
    const PerField<Table> sizes =
        term_sizes(terms(others, time), subject_.field_count(), selection_);
    for (SampledTerm& term : own) {
      if (term.reach.orders != Offset{}) continue;
      term.weight = without_rounding(term.weight, sizes[term.row]);
    }
  }
  std::erase_if(own, [](const SampledTerm& term) { return term.weight.is_zero(); });
  return own;
}

std::optional<GridOperator> Operators::matrix(const OperatorSum& sum, double time) {
  return GridOperator::of(terms(sum, time), selection_, subject_.field_count());
}

PerField<Table> Operators::inner_product() {
  Sampler sampler(subject_, selection_, subject_.time_at(0));
  PerField<Table> weights;
  for (const FieldId field : subject_.system.all_fields()) {
    const Expr capacity = call(Function::Abs, subject_.system.fields[field].capacity);
    const Expr is_active = subject_.system.ends.unless_idle(1, field);
    const Table factor = sampler(choose(is_active, capacity, 1));
    const bool is_positive = factor.lowest() > 0 && std::isfinite(factor.highest());
    weights.push_back(selection_.volumes() * (is_positive ? factor : 1));
  }
  return weights;
}

Table Operators::idle_points(FieldId field) {
  return 1 - Sampler(subject_, selection_, 0)(subject_.system.ends.unless_idle(1, field));
}

std::vector<double> Operators::idle_values() {
  PerField<Table> idle;
  for (const FieldId field : subject_.system.all_fields()) idle.push_back(idle_points(field));
  return flattened(idle, selection_.extents());
}

}  // namespace pdec::check
