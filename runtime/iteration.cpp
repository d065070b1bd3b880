#include "runtime/iteration.h"

#include <fmt/format.h>

#include <algorithm>

#include "runtime/diagnosis.h"

namespace pdec::runtime {
namespace {

constexpr int most_solves = 50;
constexpr int most_halvings = 20;
constexpr double tolerance = 1e-11;
constexpr double rounding = 1e-14;

// On a fine grid, rounding alone can keep the change above the tolerance. One that is this small
// and has stopped shrinking is such noise. Picard's changes may waver a while on their way down.
constexpr double newton_noise = 1e-7;
constexpr double picard_noise = 1e-9;

}  // namespace

Iteration::Iteration(const PdecIteration& description, Storage& storage)
    : description_(description),
      storage_(storage),
      may_shorten_(description.before_ids != nullptr) {
  clear_sizes();
}

template <typename Visit>
void Iteration::for_each_size(const Visit& visit) {
  for (const std::int32_t* ids :
       {description_.residual_ids, description_.change_ids, description_.size_ids}) {
    for (const std::int32_t id : std::span(ids, storage_.fields().size()))
      visit(storage_.scalar(id));
  }
}

bool Iteration::needs_another_round() {
  if (description_.count > 0) {
    if (++solves_ == description_.count) return false;
    move_on();
    return true;
  }
  const bool goes_on = judge_round();
  clear_sizes();
  return goes_on;
}

// Takes the maxima over the ranks, so that all decide alike.
void Iteration::combine_sizes() {
  std::array<double, std::size_t{3} * PDEC_MAX_FIELDS> sizes;
  std::size_t count = 0;
  for_each_size([&](double& size) { sizes[count++] = size; });
  storage_.ranks().combine(std::span(sizes).first(count), Combination::Largest);
  count = 0;
  for_each_size([&](double& size) { size = sizes[count++]; });
}

// Returns whether another round is needed.
bool Iteration::judge_round() {
  combine_sizes();
  const Sizes now = sizes_of_all();
  if (may_shorten_ && solves_ > 0 && has_overshot(now)) {
    shorten_last_step();
    return true;
  }
  if (!std::isfinite(now.change)) throw breakdown(now);
  if (solves_ == 0) first_residual_ = now.residual;
  bool has_converged = true;
  for (std::size_t field = 0; field < storage_.fields().size(); ++field)
    has_converged &= has_settled(field, now);
  if (has_converged) return false;
  if (++solves_ == most_solves) {
    // Towards a multiple root, the residual vanishes long before the change does.
    if (now.change <= tolerance * now.value || now.residual <= rounding * first_residual_)
      return false;
    throw lack_of_convergence(now);
  }
  last_ = now;
  halvings_ = 0;
  move_on();
  return true;
}

Iteration::Sizes Iteration::sizes_of(std::size_t field) const {
  return {storage_.scalar(description_.residual_ids[field]),
          storage_.scalar(description_.change_ids[field]),
          storage_.scalar(description_.size_ids[field])};
}

// A size that is no number counts as infinite.
Iteration::Sizes Iteration::sizes_of_all() const {
  const auto larger = [](double size, double other) {
    return std::isnan(other) ? HUGE_VAL : std::max(size, other);
  };
  Sizes all{0, 0, 0};
  for (std::size_t field = 0; field < storage_.fields().size(); ++field) {
    const Sizes own = sizes_of(field);
    all = {larger(all.residual, own.residual), larger(all.change, own.change),
           larger(all.value, own.value)};
  }
  return all;
}

// Each field is held to its own size, since fields may be in any units. But one may be nothing more
// than the others' rounding errors, and then it stalls.
bool Iteration::has_settled(std::size_t field, const Sizes& all) {
  constexpr double nearly_subnormal = 1e-280;
  constexpr int stalls_of_pure_noise = 3;
  const Sizes own = sizes_of(field);
  Progress& progress = progress_[field];
  if (solves_ == 0) progress.start_value = std::abs(own.change - own.value);
  progress.stalls = own.change < progress.least_change ? 0 : progress.stalls + 1;
  progress.least_change = std::min(progress.least_change, own.change);

  const double noise = description_.is_newton != 0 ? newton_noise : picard_noise;
  const double scale = std::max({own.value, progress.start_value, nearly_subnormal});
  const bool has_stalled = progress.stalls > 0 && halvings_ == 0;
  if (own.change <= (has_stalled ? noise : tolerance) * scale) return true;
  return progress.stalls >= stalls_of_pure_noise && own.change <= tolerance * all.value;
}

// A stiff residual often grows while the iterate gets better, which the next step's size then
// shows.
bool Iteration::has_overshot(const Sizes& now) const {
  constexpr double harmless_growth = 100;
  if (!std::isfinite(now.change)) return true;
  if (now.residual <= last_.residual || last_.change <= newton_noise * last_.value) return false;
  return now.change > last_.change || now.residual > harmless_growth * last_.residual;
}

// If no length of the step helps, as at a kink, whole steps are the better bet from then on.
void Iteration::shorten_last_step() {
  for (std::size_t field = 0; field < storage_.fields().size(); ++field) {
    storage_.move_halfway(description_.iterate_ids[field], description_.before_ids[field]);
  }
  may_shorten_ = ++halvings_ < most_halvings;
}

void Iteration::move_on() {
  for (std::size_t field = 0; field < storage_.fields().size(); ++field) {
    const int iterate = description_.iterate_ids[field];
    if (description_.before_ids != nullptr)
      storage_.swap_arrays(description_.before_ids[field], iterate);
    storage_.swap_arrays(iterate, description_.next_ids[field]);
  }
}

void Iteration::clear_sizes() {
  if (description_.count == 0) for_each_size([](double& size) { size = 0; });
}

// ---- Failures

Failure Iteration::breakdown(const Sizes& now) const {
  std::string what = fmt::format("breaks down in its linear solve {}", solves_ + 1);
  for (std::size_t field = 0; field < storage_.fields().size(); ++field) {
    const std::optional<std::string> place =
        find_not_finite(storage_, description_.next_ids[field]);
    if (!place) continue;
    what += fmt::format(": '{}' is not finite at {}", storage_.fields()[field].name, *place);
    break;
  }
  const double residual = std::isfinite(now.residual) ? now.residual : last_.residual;
  what += std::isfinite(residual) ? fmt::format(", and the last residual was {:.3g}", residual)
                                  : ", and the residual is not finite from the start";
  std::string mend = mend_for_iteration(storage_.descriptor(), description_.is_newton != 0);
  if (!std::isfinite(residual))
    mend = "a nonlinear term has no value, or a boundary condition no solution; " + mend;
  return failure(what, find_bad_table(storage_).value_or(mend));
}

Failure Iteration::lack_of_convergence(const Sizes& now) const {
  std::string what = fmt::format("does not converge in {} linear solves: the residual is {:.3g}",
                                 solves_, now.residual);
  std::optional<std::string> change;
  for (std::size_t field = 0; field < storage_.fields().size(); ++field) {
    for_each_point(storage_.all_unknowns(), storage_.axis_count(), [&](const Point& point) {
      const double size = std::abs(storage_.value(description_.next_ids[field], point) -
                                   storage_.value(description_.iterate_ids[field], point));
      if (size < now.change || change) return;
      change = fmt::format(", and '{}' still changes by {:.3g} at {}",
                           storage_.fields()[field].name, size, place_text(storage_, point));
    });
  }
  return failure(what + storage_.ranks().first_text(change).value_or(""),
                 mend_for_iteration(storage_.descriptor(), description_.is_newton != 0));
}

Failure Iteration::failure(const std::string& what, const std::string& help) const {
  const char* method = description_.is_newton != 0 ? "Newton" : "Picard";
  return {Failure::Kind::RunFailed, description_.site,
          fmt::format("{}'s iteration for {} {}", method, description_.title, what), help};
}

std::string mend_for_iteration(const PdecDescriptor& descriptor, bool is_newton) {
  const char* nearer = descriptor.time != nullptr
                           ? "take more steps"
                           : "if there is a solution, start nearer to it with 'initial'";
  return fmt::format("{}, or try 'with linearize = {}'", nearer, is_newton ? "picard" : "newton");
}

}  // namespace pdec::runtime
