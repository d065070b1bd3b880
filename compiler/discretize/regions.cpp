#include "compiler/discretize/regions.h"

#include <algorithm>
#include <span>

#include "dsl/linear_form.h"

namespace pdec {
namespace {

// So few stay apart. A value that changes in time is then a number times a constant table.
constexpr std::size_t most_separate_regions = 6;

struct Region {
  Expr where;
  Expr value;
};

// By halves, which keeps the expressions shallow.
Region merged(std::span<const Fixing> regions, Expr field) {
  if (regions.size() == 1)
    return {regions[0].condition.where, value_of_region(regions[0].condition, field)};
  const Region earlier = merged(regions.first(regions.size() / 2), field);
  const Region later = merged(regions.subspan(regions.size() / 2), field);
  return {is_true(earlier.where + later.where), choose(later.where, later.value, earlier.value)};
}

}  // namespace

Expr value_of_region(const EndCondition& region, Expr field) {
  const LinearForm form = linear_form(region.residual);
  return -form.constant() / form.coefficient(field);
}

std::vector<Fixing> with_regions_merged(const std::vector<Fixing>& fixings, Expr field) {
  const auto is_on_an_end = [](const Fixing& fixing) { return fixing.end.has_value(); };
  std::vector<Fixing> result;
  for (auto next = fixings.begin(); next != fixings.end();) {
    const std::span run(next, std::find_if(next, fixings.end(), is_on_an_end));
    if (run.size() <= most_separate_regions) {
      result.push_back(*next++);
      continue;
    }
    const auto [where, value] = merged(run, field);
    EndCondition& condition = result.emplace_back(run.back()).condition;
    condition.where = where;
    condition.residual = field - value;
    next += std::ssize(run);
  }
  return result;
}

}  // namespace pdec
