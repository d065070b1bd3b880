#include "compiler/check/grid/facts.h"

#include <fmt/format.h>

#include <algorithm>

#include "compiler/check/grid/equivalence.h"
#include "compiler/check/grid/matrix_tests.h"

namespace pdec::check {
namespace {

template <typename Key, typename Value, typename Compute>
const Value& remembered(std::map<Key, Value>& known, const Key& key, const Compute& compute) {
  const auto found = known.find(key);
  return found != known.end() ? found->second : known.emplace(key, compute()).first->second;
}

}  // namespace

Facts::Facts(Operators& operators, PerField<Table> inner_product, std::vector<double> times,
             Effort effort)
    : operators_(operators),
      inner_product_(std::move(inner_product)),
      times_(std::move(times)),
      effort_(effort) {}

// In multiply-adds, for one fact.
double Facts::factoring_budget() const { return effort_ == Effort::Full ? 3e9 : 1.5e8; }

std::vector<double> Facts::times_of(const OperatorSum& sum) const {
  return operators_.varies_in_time(sum) ? times_ : std::vector{times_.front()};
}

bool Facts::is_zero(int id) {
  return remembered(zeros_, id, [&] {
    return std::ranges::all_of(times_of({id}),
                               [&](double time) { return operators_.terms(id, time).empty(); });
  });
}

OperatorSum Facts::whole() {
  OperatorSum parts = subject().system.summands(whole_operator);
  std::erase_if(parts, [&](int id) { return is_zero(id); });
  return parts;
}

OperatorSum Facts::implicit_parts() {
  OperatorSum parts = whole();
  std::erase(parts, 0);
  return parts;
}

std::string Facts::name(const OperatorSum& sum) {
  if (sum == whole()) return "A";
  if (sum.size() > 1 && sum == implicit_parts()) return "R";
  std::vector<std::string> names;
  for (const int id : sum) names.push_back(id < 0 ? operator_name(id) : fmt::format("A[{}]", id));
  return fmt::format("{}", fmt::join(names, " + "));
}

const RowFacts& Facts::rows(const OperatorSum& sum) {
  return remembered(rows_, sum, [&] {
    RowFacts facts;
    for (const double time : times_of(sum)) {
      const std::optional<GridOperator> matrix = operators_.matrix(sum, time);
      if (!matrix) return RowFacts{false, -HUGE_VAL, -HUGE_VAL, HUGE_VAL, HUGE_VAL, HUGE_VAL};
      include_rows(facts, *matrix);
    }
    return facts;
  });
}

const FormFacts& Facts::form(const OperatorSum& sum) {
  return remembered(forms_, sum, [&] {
    FormFacts facts;
    for (const double time : times_of(sum)) {
      const std::optional<GridOperator> matrix = operators_.matrix(sum, time);
      if (!matrix) return FormFacts{-HUGE_VAL, HUGE_VAL, HUGE_VAL};
      include_form(facts, *matrix, inner_product_);
    }
    if (facts.low < 0 && is_nonnegative_by_other_means(sum)) facts.low = 0;
    facts.high = sharpened(facts.high, sum);
    return facts;
  });
}

// Gershgorin's bound is nearly exact for constant coefficients, but not where they vary.
double Facts::sharpened(double high, const OperatorSum& sum) {
  constexpr int halvings = 16;
  if (effort_ != Effort::Full || operators_.varies_in_time(sum) || !(high > 0 && high < HUGE_VAL))
    return high;
  const GridOperator matrix = operators_.matrix(sum, times_.front()).value();
  const auto is_bound = [&](double bound) {
    const GridOperator margin = GridOperator::scalar(bound, matrix).plus(-1, matrix);
    return is_nonnegative_by_factoring(margin, inner_product_, factoring_budget() / (4 * halvings));
  };
  if (!is_bound(0.99 * high)) return high;
  double low = 0;
  for (int count = 0; count < halvings; ++count) {
    const double middle = (low + high) / 2;
    (is_bound(middle) ? high : low) = middle;
  }
  return high;
}

bool Facts::is_nonnegative_by_other_means(const OperatorSum& sum) {
  if (sum.size() > 1) {
    const auto is_nonnegative = [&](int id) { return form({id}).is_nonnegative(); };
    if (std::ranges::all_of(sum, is_nonnegative)) return true;
  }
  const std::vector<double> times = times_of(sum);
  const bool is_factored = std::ranges::all_of(times, [&](double time) {
    return is_nonnegative_by_factoring(operators_.matrix(sum, time).value(), inner_product_,
                                       factoring_budget() / static_cast<double>(times.size()));
  });
  if (is_factored) return true;
  if (sum != whole() || is_zero(0) || !form(implicit_parts()).is_nonnegative()) return false;
  const std::optional<Equivalence>& bounds = equivalence();
  return bounds && bounds->gamma1 >= 0;
}

bool Facts::holds_always(
    const OperatorSum& a, const OperatorSum& b,
    const std::function<bool(const GridOperator&, const GridOperator&)>& test) {
  return std::ranges::all_of(times_of(operators_.varies_in_time(a) ? a : b), [&](double time) {
    const std::optional<GridOperator> first = operators_.matrix(a, time);
    const std::optional<GridOperator> second = operators_.matrix(b, time);
    return first && second && test(*first, *second);
  });
}

bool Facts::commute(const OperatorSum& a, const OperatorSum& b) {
  if (a >= b) return a == b || commute(b, a);
  return remembered(commuting_, std::pair(a, b),
                    [&] { return holds_always(a, b, check::commute); });
}

bool Facts::are_adjoint(const OperatorSum& a, const OperatorSum& b) {
  return remembered(adjoint_, std::pair(a, b), [&] {
    return holds_always(a, b, [&](const GridOperator& first, const GridOperator& second) {
      return check::are_adjoint(first, second, inner_product_);
    });
  });
}

// An idle value's row is zero, which would make the matrix singular.
GridOperator Facts::with_idle_rows(const OperatorSum& sum) {
  GridOperator matrix = operators_.matrix(sum, times_.front()).value();
  for (const FieldId field : subject().system.all_fields()) {
    matrix.add({field, field}, rows(sum).norm * operators_.idle_points(field));
  }
  return matrix;
}

bool Facts::is_nonsingular_m_matrix(const OperatorSum& sum) {
  return rows(sum).is_m_matrix() && is_chained_to_dominant_rows(with_idle_rows(sum));
}

bool Facts::is_positive_definite(const OperatorSum& sum) {
  const double norm = rows(sum).norm;
  if (!(norm > 0 && norm < HUGE_VAL)) return false;
  const GridOperator matrix = with_idle_rows(sum);
  return is_nonnegative_by_factoring(matrix.plus(-1, GridOperator::scalar(1e-11 * norm, matrix)),
                                     inner_product_, factoring_budget());
}

const std::optional<Equivalence>& Facts::equivalence() {
  if (!equivalence_) {
    equivalence_ = is_zero(0) ? Equivalence()
                              : find_equivalence(operators_, implicit_parts(), inner_product_,
                                                 times_of(whole()));
  }
  return *equivalence_;
}

}  // namespace pdec::check
