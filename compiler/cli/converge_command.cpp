#include <fmt/format.h>

#include <algorithm>

#include "compiler/cli/commands.h"
#include "compiler/cli/notes.h"
#include "dsl/diagnostic.h"
#include "runner/json.h"
#include "runner/output.h"
#include "runner/report.h"

namespace pdec {
namespace {

std::string json_report(const Convergence& study) {
  Json levels = Json::array();
  for (const Results& level : study.levels) {
    levels.push_back({{"points", level.points},
                      {"steps", level.steps},
                      {"prints", prints_json(level)},
                      {"errors", errors_json(level)}});
  }
  Json orders = {{"errors", Json::object()}, {"prints", Json::object()}};
  Json extrapolated = Json::object();
  for (const ErrorOrders& order : study.error_orders) {
    orders["errors"][order.field] = {{"max", or_null(order.maximum)}, {"l2", or_null(order.l2)}};
  }
  for (const PrintLimit& print : study.prints) {
    orders["prints"][print.name] = or_null(print.order);
    extrapolated[print.name] = or_null(print.extrapolated);
  }
  return json_line({{"levels", levels}, {"orders", orders}, {"extrapolated", extrapolated}});
}

std::string order_text(const std::optional<double>& order) {
  return order ? fmt::format("{:.2f}", *order) : "-";
}

TextTable table_of(const Convergence& study) {
  const std::string what = study.has_exact ? "error" : "change";
  std::vector<std::string> head = {"level", "points", "steps"};
  std::vector<std::string> order = {"order", "", ""};
  for (const ErrorOrders& orders : study.error_orders) {
    const std::string whose = study.error_orders.size() > 1 ? " of " + orders.field : "";
    head.insert(head.end(),
                {fmt::format("max {}{}", what, whose), fmt::format("l2 {}{}", what, whose)});
    order.insert(order.end(), {order_text(orders.maximum), order_text(orders.l2)});
  }
  const std::size_t first_print = head.size();
  std::vector<std::string> limit = {"extrapolated"};
  limit.resize(first_print);
  for (const PrintLimit& print : study.prints) {
    head.push_back(print.name);
    order.push_back(order_text(print.order));
    limit.push_back(print.extrapolated ? fmt::format("{:.10g}", *print.extrapolated) : "-");
  }
  TextTable table = {head};
  for (const Results& level : study.levels) {
    std::vector<std::string> row = {fmt::to_string(table.size() - 1), fmt::to_string(level.points),
                                    fmt::to_string(level.steps)};
    for (const FieldError& error : level.errors) {
      row.insert(row.end(),
                 {fmt::format("{:.3e}", error.maximum), fmt::format("{:.3e}", error.l2)});
    }
    row.resize(first_print, "-");
    for (const auto& [name, value] : level.prints) row.push_back(fmt::format("{:.10g}", value));
    table.push_back(std::move(row));
  }
  table.push_back(order);
  if (!study.prints.empty()) table.push_back(limit);
  return table;
}

}  // namespace

void converge_command(const ProgramOptions& program, StudyOptions study, Unstable unstable,
                      Format format) {
  const Compilation compilation = compile(program);
  if (study.refine == Refine::Time && !compilation.program.time) {
    throw Error({}, "'{}' is a steady problem, so there is no time to refine", program.file)
        .exits_with(ExitCode::BadCommandLine);
  }
  const CompiledCode code = compile_with_cache(compilation.plan, program.target);
  study.admit = [&](const Simulation& simulation, int level) {
    const std::vector<check::Caution> warnings = admit(compilation, simulation, unstable);
    if (level == 0) write_warnings(warnings);
  };
  const Convergence result = study_convergence(compilation.program, code, study);
  write_to_standard_output(format == Format::Json ? json_report(result)
                                                  : table_text(table_of(result)));
}

}  // namespace pdec
