#include "compiler/cli/check_text.h"

#include <fmt/format.h>

#include <cmath>
#include <sstream>

namespace pdec {
namespace {

using check::Finding;
using check::Report;

// Paragraphs in a column beside their headings.
class Note {
 public:
  void add(std::string_view heading, const std::string& paragraph, std::size_t hanging = 0) {
    constexpr std::size_t margin = 14;
    constexpr std::size_t width = 100;
    std::string line = fmt::format("{:<{}}", heading, margin);
    std::istringstream words(paragraph);
    for (std::string word; words >> word; line += " " + word) {
      if (line.size() + word.size() < width || line.size() <= margin + hanging) continue;
      text_ += line + "\n";
      line = std::string(margin + hanging, ' ');
    }
    text_ += line + "\n";
  }

  void add_hypotheses(const Finding& finding) {
    for (const std::string& hypothesis : finding.hypotheses()) add("", "- " + hypothesis, 2);
  }

  void skip_line() { text_ += "\n"; }
  const std::string& text() const { return text_; }

 private:
  std::string text_;
};

std::string verdict_text(const Finding& finding) {
  return fmt::format("{}{} {}", name_of(finding.verdict()), finding.is_proved() ? "" : ":",
                     finding.reason());
}

std::string limit_text(double dt_max, const Report& report) {
  if (dt_max == 0) return "No step is short enough.";
  const double duration = report.dt.value_or(0) * static_cast<double>(report.steps);
  return fmt::format("A proof holds up to dt = {:.6g}, which is {:.0f} steps or more.", dt_max,
                     std::max(1.0, std::ceil(duration / dt_max * (1 - 1e-7))));
}

void add_stability(Note& note, const Inspection& inspection) {
  const Report& report = inspection.report;
  const auto& [finding, failed_proof] = report.stable;
  note.add(report.dt ? "stable" : "converges", verdict_text(finding));
  note.add_hypotheses(finding);
  if (!finding.is_proved() && !finding.is_refuted()) {
    note.add("", "There is no proof: " + failed_proof.reason() + ".");
    note.add_hypotheses(failed_proof);
  }
  if (report.dt_max) note.add("", limit_text(*report.dt_max, report));
  if (report.least_levels)
    note.add("",
             fmt::format("For this dt, explicit_implicit({}) is enough.", *report.least_levels));
  for (const Mend& mend : inspection.mends) {
    note.add(
        &mend == &inspection.mends.front() ? "to mend it" : "or",
        fmt::format("{} (then it is {})", mend.summary, mend.is_proved ? "proved" : "supported"));
  }
  if (!report.dt || finding.is_refuted()) return;
  const bool is_same =
      report.unconditional.is_proved() && report.unconditional.reason() == finding.reason();
  note.add("unconditional",
           is_same ? "proved in the same way, for every dt" : verdict_text(report.unconditional));
}

std::string order_text(const Report& report) {
  const auto text = [](std::optional<int> order) {
    return order ? std::to_string(*order) : "unknown";
  };
  std::string in_space = (report.is_spectral ? "spectral" : text(report.space_order)) + " in space";
  if (!report.dt) return in_space;
  return fmt::format("{} in time, {}{}", text(report.accuracy.in_time.order), in_space,
                     report.accuracy.condition ? ", but only as dt/h -> 0" : "");
}

std::string operator_text(const check::OperatorReport& own) {
  if (own.is_zero) return "zero";
  return fmt::format("{} M-matrix, {}self-adjoint; norm {:.6g}, maxdiag {:.6g}",
                     own.is_m_matrix ? "an" : "no", own.is_self_adjoint ? "" : "not ", own.norm,
                     own.largest_diagonal);
}

std::string splitting_text(const Report& report) {
  std::string text = report.is_replicative ? "replicative" : "not replicative";
  if (report.parts.size() > 2) {
    text += report.parts_commute ? "; the implicit parts commute"
                                 : "; the implicit parts do not commute";
  }
  if (report.energy && !report.parts[0].is_zero) {
    text += fmt::format("; {:.6g} R <= A <= {:.6g} R, where R is the sum of the implicit parts",
                        report.energy->gamma1, report.energy->gamma2);
  }
  return text;
}

void add_operators(Note& note, const Report& report) {
  std::string whole = operator_text(report.whole);
  if (report.stiffness)
    whole += fmt::format("; stiffness ratio about {:.0f}",
                         std::stod(fmt::format("{:.1e}", *report.stiffness)));
  if (report.accuracy.peclet.number > 0)
    whole += "; cell Peclet number " + check::peclet_text(report.accuracy.peclet.number);
  note.add("A = -F", whole);
  if (report.parts.size() == 2 && report.parts[0].is_zero) return;
  for (std::size_t part = 0; part < report.parts.size(); ++part) {
    if (!report.parts[part].is_zero)
      note.add(fmt::format("A[{}]", part), operator_text(report.parts[part]));
  }
  note.add("splitting", splitting_text(report));
}

}  // namespace

std::string scheme_text(const std::string& name,
                        const std::vector<std::pair<std::string, double>>& parameters) {
  std::vector<std::string> arguments;
  arguments.reserve(parameters.size());
  for (const auto& [own_name, value] : parameters)
    arguments.push_back(fmt::format("{} = {:.6g}", own_name, value));
  return fmt::format("{}({})", name, fmt::join(arguments, ", "));
}

std::string check_text(const Inspection& inspection) {
  const Report& report = inspection.report;
  Note note;
  note.add(
      "scheme",
      fmt::format(
          "{} on {} unknowns{}", scheme_text(report.scheme, report.parameters), report.unknowns,
          report.dt ? fmt::format(", in {} steps of dt = {:.6g}", report.steps, *report.dt) : ""));
  note.skip_line();
  add_stability(note, inspection);
  note.add("monotone", verdict_text(report.monotone.finding));
  if (report.monotone.dt_max) note.add("", limit_text(*report.monotone.dt_max, report));
  note.add("conservative", verdict_text(report.conservative));
  note.add("order", order_text(report));
  for (const std::string& what : report.not_covered) note.add("not covered", what);
  note.skip_line();
  add_operators(note, report);
  if (!report.warnings.empty()) note.skip_line();
  for (const check::Caution& warning : report.warnings) {
    note.add("warning", fmt::format("{} [{}]", warning.text, warning.code));
  }
  return note.text();
}

}  // namespace pdec
