// Verdicts. Only a Proof yields `proved`, and only a Witness `refuted`.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace pdec::check {

enum class Verdict { Proved, Supported, Refuted, Unknown };
enum class Argument { MaximumNorm, Energy, Fourier, Lines };

std::string_view name_of(Verdict verdict);
std::string_view name_of(Argument argument);

// Something that was seen to happen: a mode that grows, or an entry with the wrong sign.
struct Witness {
  std::string description;
};

class Finding {
 public:
  Finding() = default;
  explicit Finding(Witness witness) : Finding(Verdict::Refuted, std::move(witness.description)) {}
  static Finding supported(std::string reason) { return {Verdict::Supported, std::move(reason)}; }
  static Finding unknown(std::string reason) { return {Verdict::Unknown, std::move(reason)}; }

  Finding remarked(std::string_view remark) const;

  Verdict verdict() const { return verdict_; }
  bool is_proved() const { return verdict_ == Verdict::Proved; }
  bool is_refuted() const { return verdict_ == Verdict::Refuted; }
  const std::string& reason() const { return reason_; }
  std::optional<Argument> argument() const { return argument_; }
  // Those that were verified. A failed proof has the ones before the first that was not.
  const std::vector<std::string>& hypotheses() const { return hypotheses_; }

 private:
  friend class Proof;

  Finding(Verdict verdict, std::string reason) : verdict_(verdict), reason_(std::move(reason)) {}

  Verdict verdict_ = Verdict::Unknown;
  std::string reason_;
  std::optional<Argument> argument_;
  std::vector<std::string> hypotheses_;
};

class Proof {
 public:
  // Such as "the maximum principle" and "errors do not grow in the maximum norm". The argument is
  // the kind of proof, as the JSON report has it.
  Proof(std::string theorem, std::string conclusion, std::optional<Argument> argument = {});

  // The report lists the hypothesis. Returns whether all so far hold, so that later ones may rest
  // on them.
  bool require(std::string hypothesis, bool holds);
  // It must hold just as well, but the report names it only if it does not.
  bool presume(std::string hypothesis, bool holds);

  // Proved, or unknown with the first hypothesis that was not shown.
  Finding conclude() const;

 private:
  std::string theorem_;
  std::string conclusion_;
  std::optional<Argument> argument_;
  std::vector<std::string> verified_;
  std::optional<std::string> missing_;
};

// A proof if there is one, and else the attempt that came further.
Finding better_of(const Finding& first, const Finding& second);

}  // namespace pdec::check
