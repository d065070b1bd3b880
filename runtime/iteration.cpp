#include "runtime/iteration.h"

#include <fmt/format.h>

#include "runtime/diagnosis.h"

namespace pdec::runtime {
namespace {

constexpr int most_solves = 50;
constexpr int most_halvings = 20;
constexpr double tolerance = 1e-11;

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

bool Iteration::needs_another_round() {
  if (description_.count > 0) {
    if (++solves_ == description_.count) return false;
    move_on();
    return true;
  }
  const Sizes now{storage_.scalar(description_.residual_id),
                  storage_.scalar(description_.change_id), storage_.scalar(description_.size_id)};
  clear_sizes();
  if (may_shorten_ && solves_ > 0 && has_overshot(now)) {
    shorten_last_step();
    return true;
  }
  if (!std::isfinite(now.change)) throw breakdown(now);
  if (has_converged(now)) return false;
  if (++solves_ == most_solves) throw lack_of_convergence(now);
  last_ = now;
  halvings_ = 0;
  move_on();
  return true;
}

// A stiff residual often grows while the iterate gets better, which the next step's size then
// shows.
bool Iteration::has_overshot(const Sizes& now) const {
  constexpr double harmless_growth = 100;
  if (!std::isfinite(now.change)) return true;
  if (now.residual <= last_.residual || last_.change <= newton_noise * last_.value) return false;
  return now.change > last_.change || now.residual > harmless_growth * last_.residual;
}

bool Iteration::has_converged(const Sizes& now) const {
  const double noise = description_.is_newton != 0 ? newton_noise : picard_noise;
  return now.change <= (now.change < last_.change || halvings_ > 0 ? tolerance : noise) * now.value;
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
  for (const int id : {description_.residual_id, description_.change_id, description_.size_id})
    storage_.scalar(id) = 0;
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
  const std::string mend = mend_for_iteration(storage_.descriptor(), description_.is_newton != 0);
  return failure(what, find_bad_table(storage_).value_or(mend));
}

Failure Iteration::lack_of_convergence(const Sizes& now) const {
  std::string what = fmt::format("does not converge in {} linear solves: the residual is {:.3g}",
                                 solves_, now.residual);
  std::string change;
  for (std::size_t field = 0; field < storage_.fields().size(); ++field) {
    for_each_point(storage_.all_unknowns(), storage_.axis_count(), [&](const Point& point) {
      const double size = std::abs(storage_.value(description_.next_ids[field], point) -
                                   storage_.value(description_.iterate_ids[field], point));
      if (size < now.change || !change.empty()) return;
      change = fmt::format(", and '{}' still changes by {:.3g} at {}",
                           storage_.fields()[field].name, size, place_text(storage_, point));
    });
  }
  return failure(what + change,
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
