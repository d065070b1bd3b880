#include "compiler/cli/check_plot.h"
#include "compiler/cli/check_text.h"
#include "compiler/cli/commands.h"
#include "runner/json.h"
#include "runner/output.h"
#include "runner/plot/figure.h"

namespace pdec {
namespace {

Json operator_json(const check::OperatorReport& own) {
  return {{"m_matrix", own.is_m_matrix},
          {"self_adjoint", own.is_self_adjoint},
          {"norm", own.norm},
          {"maxdiag", own.largest_diagonal}};
}

Json finding_json(const check::Finding& finding) {
  return {{"verdict", name_of(finding.verdict())}, {"reason", finding.reason()}};
}

Json stable_json(const Inspection& inspection) {
  const check::Report& report = inspection.report;
  const check::Finding& finding = report.stable.finding;
  const std::optional<check::Argument> argument = finding.argument();
  Json stable = finding_json(finding);
  stable["by"] = argument ? Json(name_of(*argument)) : Json();
  stable["dt_max"] = or_null(report.dt_max);
  stable["least_k"] = or_null(report.least_levels);
  stable["hypotheses"] = finding.hypotheses();
  stable["mends"] = Json::array();
  for (const Mend& mend : inspection.mends) {
    stable["mends"].push_back({{"summary", mend.summary},
                               {"steps", or_null(mend.steps)},
                               {"solve", or_null(mend.solve)}});
  }
  return stable;
}

void add_operators(Json& json, const check::Report& report) {
  json["operator"] = operator_json(report.whole);
  json["operator"]["cell_peclet"] = report.accuracy.peclet.number;
  for (const check::OperatorReport& part : report.parts) {
    Json& own = json["parts"].emplace_back(Json{{"zero", part.is_zero}});
    if (!part.is_zero) own.update(operator_json(part));
  }
  json["replicative"] = report.is_replicative;
  json["commute"] = report.parts_commute;
  json["energy"] = report.energy
                       ? Json{{"gamma1", report.energy->gamma1}, {"gamma2", report.energy->gamma2}}
                       : Json();
}

std::string check_json(const Inspection& inspection) {
  const check::Report& report = inspection.report;
  Json json = {{"scheme", {{"name", report.scheme}, {"parameters", Json::object()}}},
               {"dt", or_null(report.dt)}};
  for (const auto& [name, value] : report.parameters) json["scheme"]["parameters"][name] = value;
  add_operators(json, report);
  json["stable"] = stable_json(inspection);
  json["unconditional"] = finding_json(report.unconditional);
  json["monotone"] = finding_json(report.monotone.finding);
  json["monotone"]["dt_max"] = or_null(report.monotone.dt_max);
  json["conservative"] = finding_json(report.conservative);
  json["order"] = {{"time", or_null(report.accuracy.in_time.order)},
                   {"space", or_null(report.space_order)},
                   {"condition", report.accuracy.condition ? Json("dt/h -> 0") : Json()}};
  json["warnings"] = Json::array();
  for (const check::Caution& warning : report.warnings) json["warnings"].push_back(warning.code);
  json["not_covered"] = report.not_covered;
  return json_line(json);
}

}  // namespace

void check_command(const ProgramOptions& program, const RunOptions& options,
                   const std::optional<std::string>& plot, Format format) {
  if (plot && !is_picture(*plot))
    throw Error({}, "--plot writes .png or .svg, but '{}' ends otherwise", *plot)
        .exits_with(ExitCode::BadCommandLine);
  const Compilation compilation = compile(program);
  if (!takes_part(compilation, *options.ranks)) return;
  const Simulation simulation(compilation.program, compile_as_sized(compilation, program.target), 1,
                              {}, options.ranks);
  const Inspection inspection = inspect(compilation, simulation);
  if (plot) {
    const std::filesystem::path path = std::filesystem::path(options.folder) / *plot;
    write_check_plot(path.lexically_normal(), subject_of(compilation, simulation));
  }
  write_to_standard_output(format == Format::Json ? check_json(inspection)
                                                  : check_text(inspection));
  enforce(inspection, compilation, options.unstable);
}

}  // namespace pdec
