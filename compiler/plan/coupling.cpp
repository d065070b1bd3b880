#include "compiler/plan/coupling.h"

#include <algorithm>
#include <set>

namespace pdec {
namespace {

void add_needs(FieldId field, const Stencils& rows, std::set<FieldId>& needs) {
  if (!needs.insert(field).second) return;
  for (const Term& term : rows[field].terms()) {
    for (const Expr value : find_all(term.atom, Op::GridValue))
      add_needs(FieldId(value->id), rows, needs);
  }
}

}  // namespace

// Fields are in one group if they need the same others, directly or not. One that needs another
// group needs more fields than that does.
std::vector<std::vector<FieldId>> coupled_groups(const Stencils& rows) {
  std::map<std::pair<std::size_t, std::set<FieldId>>, std::vector<FieldId>> by_needs;
  for (const FieldId field : first_fields(rows.size())) {
    std::set<FieldId> needs;
    add_needs(field, rows, needs);
    by_needs[{needs.size(), needs}].push_back(field);
  }
  std::vector<std::vector<FieldId>> groups;
  groups.reserve(by_needs.size());
  for (const auto& [needs, fields] : by_needs) groups.push_back(fields);
  return groups;
}

Restriction restricted(const StageSystem& stage, const std::vector<FieldId>& fields) {
  const auto is_inside = [&](Expr value) {
    return std::ranges::count(fields, FieldId(value->id)) > 0;
  };
  const auto is_own = [&](const Term& term) {
    return std::ranges::any_of(find_all(term.atom, Op::GridValue), is_inside);
  };
  Restriction restriction{{stage.name, stage.title, stage.span, stage.needs_pivoting, fields}};
  StageSystem& group = restriction.group;
  for (const FieldId field : fields) {
    auto [own, others] = partition(stage.rows[field], is_own);
    group.rows.push_back(std::move(own));
    group.right_sides.push_back(stage.right_sides[field]);
    group.results.push_back(stage.results[field]);
    restriction.other_terms.push_back(std::move(others));
  }
  return restriction;
}

}  // namespace pdec
