#include "runtime/failure.h"

#include <fmt/core.h>

#include <cmath>

#include "runtime/ranks/ranks.h"

namespace pdec::runtime {
namespace {

Failure bad_program(int site, const std::string& message) {
  return {Failure::Kind::BadProgram, site, message};
}

}  // namespace

void share_failure(const std::optional<Failure>& own, Ranks& ranks) {
  const double first = ranks.smallest(own ? ranks.rank() : HUGE_VAL);
  if (std::isinf(first)) return;
  const bool is_own = first == ranks.rank();
  const auto number = [&](int value) { return static_cast<int>(ranks.sum(is_own ? value : 0)); };
  const auto text = [&](const std::string& value) {
    return ranks.first_text(is_own ? std::optional(value) : std::nullopt).value();
  };
  const Failure failure = own.value_or(bad_program(0, ""));
  const auto kind = static_cast<Failure::Kind>(number(static_cast<int>(failure.kind())));
  const int site = number(failure.site());
  const std::string message = text(failure.what());
  throw Failure(kind, site, message, text(failure.help()));
}

std::int64_t checked_count(double value, std::int64_t least, std::string_view what, int site) {
  constexpr double most = 1e15;
  const double whole = std::round(value);
  if (whole > most) throw bad_program(site, fmt::format("{} is too large: {}", what, value));
  if (!(std::abs(value - whole) <= 1e-9)) {
    throw bad_program(site, fmt::format("{} must be a whole number, but is {}", what, value));
  }
  if (whole < static_cast<double>(least)) {
    // Adding zero turns -0 into 0.
    throw bad_program(site,
                      fmt::format("{} must be at least {}, but is {}", what, least, whole + 0.0));
  }
  return static_cast<std::int64_t>(whole);
}

void check_interval(double from, double to, std::string_view name, int site) {
  if (from < to && std::isfinite(to - from)) return;
  throw bad_program(site,
                    fmt::format("'{}' must run from a lower to a higher finite value, but runs "
                                "from {} to {}",
                                name, from, to));
}

}  // namespace pdec::runtime
