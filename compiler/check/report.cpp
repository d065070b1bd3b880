#include "compiler/check/report.h"

#include <fmt/core.h>

#include <algorithm>

#include "compiler/check/accuracy/conservation.h"
#include "compiler/check/accuracy/space_order.h"
#include "compiler/check/grid/stiffness.h"

namespace pdec::check {
namespace {

OperatorReport describe(Facts& facts, OperatorSum sum) {
  std::erase_if(sum, [&](int id) { return facts.is_zero(id); });
  if (sum.empty()) return {};
  const RowFacts& rows = facts.rows(sum);
  const bool is_exact = facts.operators().is_exact();
  return {false, is_exact && rows.is_m_matrix(), is_exact && facts.is_self_adjoint(sum), rows.norm,
          rows.largest_diagonal};
}

void describe_operators(Facts& facts, Report& report) {
  const OperatorSum all = facts.subject().system.summands(whole_operator);
  report.whole = describe(facts, all);
  for (const int id : all) report.parts[id] = describe(facts, {id});
  report.is_replicative =
      report.whole.is_m_matrix && std::ranges::all_of(report.parts, &OperatorReport::is_m_matrix);
  const OperatorSum parts = facts.implicit_parts();
  report.parts_commute = std::ranges::all_of(parts, [&](int first) {
    return std::ranges::all_of(parts, [&](int second) { return facts.commute({first}, {second}); });
  });
  if (facts.operators().is_exact()) report.energy = facts.equivalence();
  if (report.whole.is_self_adjoint && !report.whole.is_zero)
    report.stiffness = stiffness_ratio(facts.subject(), report.whole.norm);
}

std::optional<std::string> unless_proved(const Finding& finding) {
  if (finding.is_proved()) return std::nullopt;
  const bool is_supported = finding.verdict() == Verdict::Supported;
  return fmt::format("it is {}{}: {}", is_supported ? "only " : "", name_of(finding.verdict()),
                     finding.reason());
}

std::optional<std::string> unless(bool holds, std::string why) {
  return holds ? std::nullopt : std::optional(std::move(why));
}

std::optional<std::string> objection_to_order(int least, const Report& report) {
  const auto text = [](std::optional<int> order) {
    return order ? std::to_string(*order) : "not known";
  };
  const std::optional<int> in_time = report.accuracy.in_time.order;
  if (report.dt && !(in_time >= least)) return "the order in time is " + text(in_time);
  return unless(report.is_spectral || report.space_order >= least,
                "the order in space is " + text(report.space_order));
}

// What the verdicts on the repeated step say of a run that does more than take it.
void note_what_is_not_covered(const Subject& subject, Report& report) {
  std::vector<std::string> changes;
  if (subject.system.has_constraints()) {
    changes.emplace_back("a constraint");
    report.not_covered.emplace_back(
        "the constraint: stability and order are those of the step without it, and the order in "
        "time may be lower");
    for (Finding* finding : {&report.stable.finding, &report.unconditional})
      *finding = finding->remarked("; the constraint is left out");
  }
  if (!subject.program.events.empty()) {
    changes.emplace_back("an event");
    report.not_covered.emplace_back("the events: what they do to the solution is not examined");
  }
  if (subject.system.ends.has_scattered_points()) {
    report.not_covered.emplace_back(
        "the order beside regions and where a condition changes along an end, which may be lower");
  }
  if (std::ranges::count(subject.program.inputs, Input::Kind::Data, &Input::kind) > 0) {
    report.not_covered.emplace_back(
        "the smoothness of data: the order in space is that for constant data");
  }
  if (changes.empty()) return;
  for (Finding* finding : {&report.monotone.finding, &report.conservative}) {
    if (finding->is_refuted() || finding->verdict() == Verdict::Unknown) continue;
    *finding = Finding::unknown(fmt::format("it is {} for the plain step, but {} may undo that",
                                            name_of(finding->verdict()), changes.front()));
  }
}

Report outline(const Subject& subject) {
  Report report{.scheme = subject.methods.solve.name,
                .steps = subject.step_count(),
                .unknowns = subject.unknown_count()};
  for (const auto& [name, value] : subject.methods.solve.parameters)
    report.parameters.emplace_back(name, subject.number(value));
  if (!subject.is_steady()) report.dt = subject.dt();
  report.parts.resize(subject.system.implicit_part_count + 1);
  return report;
}

}  // namespace

Report report_without_unknowns(const Subject& subject) {
  Report report = outline(subject);
  report.is_replicative = report.parts_commute = true;
  report.stable.finding = report.unconditional = report.monotone.finding = report.conservative =
      Proof("the boundary conditions", "they fix every point").conclude();
  return report;
}

Report full_report(Examination& examination) {
  const Subject& subject = examination.subject();
  const Stepping* stepping = examination.stepping();
  Report report = outline(subject);
  report.accuracy = examine_accuracy(examination);
  report.space_order = space_order(subject);
  report.is_spectral =
      !report.space_order && std::ranges::none_of(subject.program.axes, [](const Axis& axis) {
        return axis.spectral == Spectral::No;
      });
  report.warnings = cautions(examination, report.accuracy);
  describe_operators(examination.knowledge().facts, report);
  report.is_sampled = examination.knowledge().obstacle.has_value();

  report.stable = stability(examination);
  report.unconditional = unconditional_stability(examination, report.stable.finding);
  if (!report.unconditional.is_proved()) report.dt_max = largest_stable_step(examination);
  if (report.dt_max == 0.0 && report.stable.finding.is_proved()) report.dt_max.reset();
  report.monotone = monotonicity(examination);
  report.conservative = stepping == nullptr ? report.stable.failed_proof
                                            : conservation(examination.whole(), *stepping);
  if (stepping != nullptr && subject.program.solve.lines.kind == Lines::Kind::ExplicitImplicit) {
    report.least_levels = examination.prover().least_levels();
  }
  note_what_is_not_covered(subject, report);
  return report;
}

std::optional<std::string> objection_to(const Assertion& assertion, const Report& report) {
  using enum Assertion::Claim;
  const bool is_about_rows = assertion.claim == MMatrix || assertion.claim == Replicative;
  if (is_about_rows && report.is_sampled)
    return "the rows change during the run, and only some were seen";
  switch (assertion.claim) {
    case Stable: return unless_proved(report.stable.finding);
    case Unconditional: return unless_proved(report.unconditional);
    case Monotone: return unless_proved(report.monotone.finding);
    case Conservative: return unless_proved(report.conservative);
    case MMatrix: return unless(report.whole.is_m_matrix, "A = -F is no M-matrix");
    case Replicative:
      return unless(report.is_replicative, "A = -F or one of its parts is no M-matrix");
    case Order: break;
  }
  return objection_to_order(assertion.order, report);
}

}  // namespace pdec::check
