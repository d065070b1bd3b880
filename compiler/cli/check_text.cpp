#include "compiler/cli/check_text.h"

#include <fmt/format.h>

#include <cmath>
#include <sstream>

namespace pdec {
namespace {

using check::Finding;
using check::Report;

// Paragraphs in a column beside their headings.
class Page {
 public:
  // Lines after the first are indented by `hanging`.
  void add(std::string_view heading, const std::string& paragraph, std::size_t hanging = 0) {
    constexpr std::size_t margin = 14;
    constexpr std::size_t width = 100;
    std::string line = fmt::format("{:<{}}", heading, margin);
    std::istringstream words(paragraph);
    for (std::string word; words >> word;) {
      const bool has_words = line.size() > margin + hanging;
      if (has_words && line.size() + word.size() >= width) {
        text_ += line + "\n";
        line = std::string(margin + hanging, ' ');
      }
      line += " " + word;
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

void add_stability(Page& page, const Inspection& inspection) {
  const Report& report = inspection.report;
  const auto& [finding, failed_proof] = report.stable;
  page.add(report.dt ? "stable" : "converges", verdict_text(finding));
  page.add_hypotheses(finding);
  if (!finding.is_proved() && !finding.is_refuted()) {
    page.add("", "There is no proof: " + failed_proof.reason() + ".");
    page.add_hypotheses(failed_proof);
  }
  if (report.dt_max) page.add("", limit_text(*report.dt_max, report));
  if (report.least_levels)
    page.add("",
             fmt::format("For this dt, explicit_implicit({}) is enough.", *report.least_levels));
  for (const Mend& mend : inspection.mends) {
    page.add(
        &mend == &inspection.mends.front() ? "to mend it" : "or",
        fmt::format("{} (then it is {})", mend.summary, mend.is_proved ? "proved" : "supported"));
  }
  if (!report.dt || finding.is_refuted()) return;
  const bool is_same =
      report.unconditional.is_proved() && report.unconditional.reason() == finding.reason();
  page.add("unconditional",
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

double to_two_digits(double value) { return std::stod(fmt::format("{:.1e}", value)); }

void add_operators(Page& page, const Report& report) {
  std::string whole = operator_text(report.whole);
  if (report.stiffness)
    whole += fmt::format("; stiffness ratio about {:.0f}", to_two_digits(*report.stiffness));
  if (report.accuracy.peclet.number > 0)
    whole += "; cell Peclet number " + check::peclet_text(report.accuracy.peclet.number);
  page.add("A = -F", whole);
  if (report.parts.size() == 2 && report.parts[0].is_zero) return;  // the only part is A itself
  for (std::size_t part = 0; part < report.parts.size(); ++part) {
    if (!report.parts[part].is_zero)
      page.add(fmt::format("A[{}]", part), operator_text(report.parts[part]));
  }
  page.add("splitting", splitting_text(report));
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
  Page page;
  std::string scheme = fmt::format("{} on {} unknowns",
                                   scheme_text(report.scheme, report.parameters), report.unknowns);
  if (report.dt) scheme += fmt::format(", in {} steps of dt = {:.6g}", report.steps, *report.dt);
  page.add("scheme", scheme);
  page.skip_line();
  add_stability(page, inspection);
  page.add("monotone", verdict_text(report.monotone.finding));
  if (report.monotone.dt_max) page.add("", limit_text(*report.monotone.dt_max, report));
  page.add("conservative", verdict_text(report.conservative));
  page.add("order", order_text(report));
  for (const std::string& what : report.not_covered) page.add("not covered", what);
  page.skip_line();
  add_operators(page, report);
  if (!report.warnings.empty()) page.skip_line();
  for (const check::Caution& warning : report.warnings) {
    page.add("warning", fmt::format("{} [{}]", warning.text, warning.code));
  }
  return page.text();
}

}  // namespace pdec
