#include "compiler/driver/admission.h"

#include <fmt/format.h>

#include "dsl/diagnostic.h"

namespace pdec {
namespace {

Error refusal(const Compilation& compilation, const check::Finding& stable,
              const std::vector<Mend>& mends) {
  std::vector<std::string> summaries;
  summaries.reserve(mends.size());
  for (const Mend& mend : mends) summaries.push_back("'" + mend.summary + "'");
  const std::string mending =
      mends.empty() ? "no change of the step or the scheme was found that mends it"
                    : fmt::format("it is stable with {}", fmt::join(summaries, ", or with "));
  const Method& method = compilation.methods.solve;
  return Error(method.span, "'{}'{} {}: {}", method.name,
               compilation.choice ? ", which pdec chose," : "",
               compilation.program.time ? "is unstable here" : "diverges", stable.reason())
      .help("{}; '--force' runs it as it is", mending)
      .exits_with(ExitCode::Refused);
}

}  // namespace

check::Subject subject_of(const Compilation& compilation, const Simulation& simulation) {
  return {compilation.program, compilation.system, compilation.methods, compilation.plan,
          simulation.solver()};
}

Inspection inspect(const Compilation& compilation, const Simulation& simulation) {
  const check::Subject subject = subject_of(compilation, simulation);
  if (subject.unknown_count() == 0) return {check::report_without_unknowns(subject)};
  check::Examination examination(subject, check::Effort::Full);
  Inspection inspection{check::full_report(examination)};
  if (inspection.report.stable.finding.is_refuted())
    inspection.mends = find_mends(compilation, examination);
  return inspection;
}

void enforce(const Inspection& inspection, const Compilation& compilation, Unstable unstable) {
  for (const Assertion& assertion : compilation.program.assertions) {
    const std::optional<std::string> objection = check::objection_to(assertion, inspection.report);
    if (!objection) continue;
    throw Error(assertion.span, "'{}' is not proved: {}", assertion.span.text(), *objection)
        .help("the report of 'pdec check' gives the steps for which it holds, if there are any")
        .exits_with(ExitCode::Refused);
  }
  const check::Finding& stable = inspection.report.stable.finding;
  if (stable.is_refuted() && unstable == Unstable::Refuse)
    throw refusal(compilation, stable, inspection.mends);
}

std::vector<check::Caution> admit(const Compilation& compilation, const Simulation& simulation,
                                  Unstable unstable) {
  const check::Subject subject = subject_of(compilation, simulation);
  if (!compilation.program.assertions.empty() || subject.unknown_count() == 0) {
    const Inspection inspection = inspect(compilation, simulation);
    enforce(inspection, compilation, unstable);
    return inspection.report.warnings;
  }
  check::Examination examination(subject, check::Effort::BeforeRun);
  const check::Accuracy accuracy = check::examine_accuracy(examination);
  if (unstable == Unstable::Refuse) {
    const check::Finding stable = check::stability(examination).finding;
    if (stable.is_refuted())
      throw refusal(compilation, stable, find_mends(compilation, examination));
  }
  return check::cautions(examination, accuracy);
}

}  // namespace pdec
