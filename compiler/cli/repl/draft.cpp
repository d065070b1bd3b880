#include "compiler/cli/repl/draft.h"

#include <algorithm>
#include <numeric>

#include "dsl/diagnostic.h"

namespace pdec::repl {
namespace {

bool is_output(const Entry& entry) {
  return entry.is<syntax::Print>() || entry.is<syntax::Exact>() || entry.is<syntax::Output>() ||
         entry.is<syntax::Assert>();
}

// A new name changes nothing, since no statement uses it yet.
Change change_by_new(const Entry& entry) {
  if (is_output(entry)) return Change::Outputs;
  const bool only_names = entry.is<syntax::Param>() || entry.is<syntax::Let>() ||
                          entry.is<syntax::Operator>() || entry.is<syntax::Scheme>();
  return only_names ? Change::Nothing : Change::Problem;
}

Change change_by_replacing(const Entry& old, const Entry& entry) {
  if (old.is<syntax::Param>() && entry.is<syntax::Param>()) return Change::Values;
  return is_output(old) && is_output(entry) ? Change::Outputs : Change::Problem;
}

// The field under its highest derivative in space.
int leading_field(Expr equation) {
  const auto order = [](Expr e) {
    return std::accumulate(e->derivative_order.begin(), e->derivative_order.end(), 0);
  };
  Expr highest = equation;
  int highest_order = 0;
  for (const Expr slope : find_all(equation, Op::Derivative)) {
    if (!slope->has_field || order(slope) <= highest_order) continue;
    highest = slope;
    highest_order = order(slope);
  }
  const std::vector<FieldId> fields = fields_in(highest);
  return fields.empty() ? 0 : fields.front().index;
}

}  // namespace

Draft::Draft(std::vector<Entry> entries) : entries_(std::move(entries)) { check_names(); }

Effect Draft::add(const Entry& entry) {
  const auto clashes = [&](const Entry& old) { return entry.clashes_with(old); };
  if (std::ranges::none_of(entries_, clashes)) return add_piece(entry);
  Effect all;
  for (const Entry& piece : entry.pieces()) all |= add_piece(piece);
  return all;
}

Effect Draft::add_piece(Entry entry) {
  const std::vector<std::size_t> replaced = isolate_replaced(entry);
  Effect effect{replaced.empty() ? change_by_new(entry) : Change::Nothing, !replaced.empty()};
  for (std::size_t count = replaced.size(); count-- > 0;) {
    const Entry& old = entries_[replaced[count]];
    effect.change = std::max(effect.change, change_by_replacing(old, entry));
    if (entry.lead.empty()) entry.lead = old.lead;
    if (entry.trail.empty()) entry.trail = old.trail;
    entries_.erase(entries_.begin() + static_cast<std::ptrdiff_t>(replaced[count]));
  }
  // Of two conditions the later one counts, so one that is typed again goes last.
  const bool keeps_place = effect.replaces && !entry.is<syntax::Boundary>();
  const std::size_t position = keeps_place ? replaced.front() : place_for_new(entry);
  entries_.insert(entries_.begin() + static_cast<std::ptrdiff_t>(position), std::move(entry));
  move_needs_before(position);
  check_names();
  return effect;
}

// The positions of the statements that `entry` replaces. One that declares several names is first
// taken apart, so that it loses only those that clash.
std::vector<std::size_t> Draft::isolate_replaced(const Entry& entry) {
  if (entry.is<syntax::Equation>()) {
    const std::optional<std::size_t> position = equation_replaced_by(entry);
    return position ? std::vector{*position} : std::vector<std::size_t>();
  }
  std::vector<Entry> entries;
  std::vector<std::size_t> replaced;
  for (const Entry& old : entries_) {
    for (Entry& piece : entry.clashes_with(old) ? old.pieces() : std::vector{old}) {
      if (entry.clashes_with(piece)) replaced.push_back(entries.size());
      entries.push_back(std::move(piece));
    }
  }
  entries_ = std::move(entries);
  return replaced;
}

// An equation replaces that of the field whose time derivative it holds. A steady one has none: it
// is new while a field still lacks an equation, and else replaces that of its leading field.
std::optional<std::size_t> Draft::equation_replaced_by(const Entry& entry) const {
  Draft longer = *this;
  longer.entries_.push_back(entry);
  const Sketch sketched = longer.sketch();
  const Expr equation = sketched.equations.back().value;
  const std::vector<FieldId> advanced = advanced_fields(equation);
  if (advanced.size() != 1 && sketched.equations.size() <= sketched.program.fields.size())
    return std::nullopt;
  const int owner = advanced.empty() ? leading_field(equation) : advanced.front().index;
  int number = 0;
  for (std::size_t position = 0; position < entries_.size(); ++position) {
    if (!entries_[position].is<syntax::Equation>()) continue;
    const std::vector<FieldId> own = advanced_fields(sketched.equations[number].value);
    if ((own.size() == 1 ? own.front().index : number) == owner) return position;
    ++number;
  }
  return std::nullopt;
}

// All axes come before anything that speaks of the whole grid.
std::size_t Draft::place_for_new(const Entry& entry) const {
  if (!entry.is<syntax::Axis>()) return entries_.size();
  const auto last_axis = std::ranges::find_if(entries_.rbegin(), entries_.rend(),
                                              std::mem_fn(&Entry::is<syntax::Axis>));
  if (last_axis != entries_.rend()) return entries_.rend() - last_axis;
  const auto may_precede_axes = [](const Entry& old) {
    return change_by_new(old) == Change::Nothing || old.is<syntax::Time>();
  };
  return std::ranges::find_if_not(entries_, may_precede_axes) - entries_.begin();
}

// Moves the later statements whose names this one uses before it. An axis takes the axes before it
// along, and a field the fields, since their order has a meaning.
void Draft::move_needs_before(std::size_t position) {
  std::set<std::string> needed = entries_[position].mentioned_names();
  std::set<std::size_t> moved_kinds;
  std::vector<Entry> moved;
  for (std::size_t index = entries_.size() - 1; index > position; --index) {
    const Entry& later = entries_[index];
    const bool is_needed = std::ranges::any_of(
        later.declared_names(), [&](const std::string& name) { return needed.contains(name); });
    if (!is_needed && !moved_kinds.contains(later.statement.index())) continue;
    if (later.is<syntax::Axis>() || later.is<syntax::Field>())
      moved_kinds.insert(later.statement.index());
    needed.merge(later.mentioned_names());
    moved.push_back(later);
    entries_.erase(entries_.begin() + static_cast<std::ptrdiff_t>(index));
  }
  entries_.insert(entries_.begin() + static_cast<std::ptrdiff_t>(position), moved.rbegin(),
                  moved.rend());
}

std::string Draft::remove(std::string_view beginning) {
  const auto begins_so = [&](const Entry& entry) {
    return std::string_view(entry.text)
        .substr(entry.text.find_first_not_of(" \t"))
        .starts_with(beginning);
  };
  const auto found = std::ranges::find_if(entries_.rbegin(), entries_.rend(), begins_so);
  if (found == entries_.rend())
    throw Error({}, "no statement begins with '{}'", beginning).help("':show' lists them");
  std::string text = found->text;
  entries_.erase(std::next(found).base());
  check_names();
  return text;
}

std::shared_ptr<const syntax::File> Draft::file() const {
  syntax::File file{.span = {make_source("<input>", "")}};
  for (const Entry& entry : entries_) file.statements.push_back(entry.statement);
  return std::make_shared<const syntax::File>(std::move(file));
}

std::string Draft::text_in(const std::filesystem::path& folder) const {
  std::string text;
  for (const Entry& entry : entries_)
    text += entry.lead + entry.text_in(folder) + "\n" + entry.trail;
  return text;
}

}  // namespace pdec::repl
