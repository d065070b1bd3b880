// How the runtime reports that it cannot go on. It never prints, and never exits.
#pragma once

#include <cstdint>
#include <optional>
#include <stdexcept>
#include <string>
#include <string_view>

namespace pdec::runtime {

class Failure : public std::runtime_error {
 public:
  // Their values are the exit codes.
  enum class Kind {
    BadProgram = 1,  // the parameters' values make no sense, or a file cannot be used
    BadRequest = 2,  // of whoever drives the solver
    RunFailed = 4,   // a value stopped being finite
  };

  Failure(Kind kind, int site, const std::string& message, std::string help = {})
      : std::runtime_error(message), kind_(kind), site_(site), help_(std::move(help)) {}

  Kind kind() const { return kind_; }
  int site() const { return site_; }  // the descriptor's number for a place, or PDEC_NONE
  const std::string& help() const { return help_; }

 private:
  Kind kind_;
  int site_;
  std::string help_;
};

class Ranks;

// All ranks must call it. If any has a failure, all throw that of the first.
void share_failure(const std::optional<Failure>& own, Ranks& ranks);

// `value` as a count, which must be whole to within 1e-9. `what` is "the number of steps".
std::int64_t checked_count(double value, std::int64_t least, std::string_view what, int site);

// Checks that [from, to] is finite and runs forwards. `name` is its axis's or the time's.
void check_interval(double from, double to, std::string_view name, int site);

}  // namespace pdec::runtime
