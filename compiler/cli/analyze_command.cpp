#include <fmt/format.h>

#include <algorithm>

#include "compiler/check/analysis/analysis.h"
#include "compiler/cli/check_text.h"
#include "compiler/cli/commands.h"
#include "dsl/diagnostic.h"
#include "dsl/library.h"
#include "dsl/parser.h"
#include "runner/json.h"
#include "runner/output.h"
#include "runner/report.h"

namespace pdec {
namespace {

using check::Threshold;

struct Question {
  SchemeUse scheme;
  bool lacks_value = false;  // for the parameter that is sought
};

// The user need not give the parameter that is sought, even if it has no default. The call then
// gets a placeholder, and the result is true.
bool supply_value(syntax::SchemeCall& call, const syntax::Scheme& scheme,
                  const std::string& sought) {
  const auto name_of = [](const syntax::Definition& definition) { return definition.name.text; };
  const auto parameter = std::ranges::find(scheme.parameters, sought, name_of);
  if (parameter == scheme.parameters.end()) {
    std::vector<std::string> names(scheme.parameters.size());
    std::ranges::transform(scheme.parameters, names.begin(), name_of);
    throw Error({}, "'{}' has no parameter '{}'", scheme.name.text, sought)
        .help("it has {}", names.empty() ? "none" : fmt::format("{}", fmt::join(names, ", ")))
        .suggest(sought, names);
  }
  if (parameter->value || std::ranges::count(call.arguments, sought, name_of) > 0) return false;
  call.arguments.push_back(parse_definition(make_source("--find", sought + " = 1")));
  return true;
}

Question read_question(const AnalysisOptions& options) {
  const SchemeTable schemes =
      options.import ? schemes_of(parse_file(read_source(*options.import))) : library_schemes();
  try {
    const bool is_bare = options.scheme.find('(') == std::string::npos;
    syntax::Solve solve =
        parse_solve(make_source("SCHEME", options.scheme + (is_bare ? "()" : "")));
    if (!solve.options.empty())
      throw Error(solve.options.front().span, "'analyze' takes a scheme without options");
    const auto named = schemes.find(solve.scheme.name.text);
    const bool lacks_value = options.find && named != schemes.end() &&
                             supply_value(solve.scheme, named->second->text, *options.find);
    return {resolve_alone(solve.scheme, schemes), lacks_value};
  } catch (const Error& error) {
    throw error.exits_with(ExitCode::BadCommandLine);
  }
}

std::string json_report(const check::Analysis& analysis,
                        const std::optional<Threshold>& threshold) {
  Json json = {{"order", or_null(analysis.order)},
               {"unconditional", !analysis.growing},
               {"amplification", analysis.amplification}};
  if (threshold)
    json["threshold"] = threshold->kind == Threshold::Kind::Found ? Json(threshold->value) : Json();
  return json_line(json);
}

std::string stability_text(const std::optional<check::TestMode>& growing) {
  if (!growing) return "yes: a search over all z found no mode that grows";
  std::vector<std::string> symbols;
  for (std::size_t part = growing->z[0] == 0 ? 1 : 0; part < growing->z.size(); ++part) {
    symbols.push_back(fmt::format("z{} = {:.4g}", part, growing->z[part]));
  }
  if (std::isinf(growing->factor))
    return fmt::format("no: g has a pole between 0 and {}", fmt::join(symbols, ", "));
  return fmt::format("no: |g| = {:.6g} at {}", growing->factor, fmt::join(symbols, ", "));
}

std::string threshold_text(const Threshold& threshold, const std::string& parameter) {
  switch (threshold.kind) {
    case Threshold::Kind::FailsForLarge:
      return fmt::format("none: a search found modes that grow for large {}", parameter);
    case Threshold::Kind::HoldsForAll:
      return fmt::format("none: a search found no {} for which a mode grows", parameter);
    case Threshold::Kind::Found: break;
  }
  return fmt::format("{} >= {:.4f}, found by search and not proved", parameter, threshold.value);
}

std::string text_report(const check::Analysis& analysis, const std::optional<Threshold>& threshold,
                        const AnalysisOptions& options) {
  std::string text = fmt::format(
      "scheme         {}, for diffusion in {} dimensions {} mixed terms\n"
      "amplification  {}\n"
      "order          {}\n"
      "unconditional  {}\n",
      scheme_text(analysis.scheme, analysis.parameters), options.dimensions,
      options.has_mixed_terms ? "with" : "without", analysis.amplification,
      analysis.order ? std::to_string(*analysis.order) : "unknown",
      stability_text(analysis.growing));
  if (threshold)
    text +=
        fmt::format("threshold      {}\n", threshold_text(*threshold, options.find.value_or("")));
  return text;
}

}  // namespace

void analyze_command(const AnalysisOptions& options, Format format) {
  Question question = read_question(options);
  const check::ProblemClass problems{options.dimensions, options.has_mixed_terms};
  std::optional<Threshold> threshold;
  if (options.find) {
    threshold = check::find_threshold(question.scheme, *options.find, problems);
    if (question.lacks_value && threshold->kind == Threshold::Kind::Found) {
      // The threshold has been rounded, so the report is on a value safely above it.
      question.scheme.arguments[*options.find] = threshold->value + 1e-5;
    }
  }
  const check::Analysis analysis = check::analyze(question.scheme, problems);
  write_to_standard_output(format == Format::Json ? json_report(analysis, threshold)
                                                  : text_report(analysis, threshold, options));
}

}  // namespace pdec
