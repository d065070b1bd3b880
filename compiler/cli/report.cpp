#include "compiler/cli/report.h"

#include <fmt/core.h>

#include <cerrno>
#include <cstdio>
#include <nlohmann/json.hpp>
#include <system_error>

#include "dsl/diagnostic.h"

namespace pdec {

std::string text_report(const Results& results, const std::string& time_name) {
  std::string text;
  for (const NamedSeries& series : results.series) {
    text += fmt::format("{:<16} {}\n", time_name, series.name);
    for (std::size_t index = 0; index < series.times.size(); ++index) {
      text += fmt::format("{:<16.10g} {:.10g}\n", series.times[index], series.values[index]);
    }
    text += "\n";
  }
  for (const auto& [name, value] : results.prints)
    text += fmt::format("{} = {:.10g}\n", name, value);
  for (const FieldError& error : results.errors) {
    text +=
        fmt::format("error of {}: max {:.3e}, l2 {:.3e}\n", error.field, error.maximum, error.l2);
  }
  if (text.empty())
    text = fmt::format("{} steps done; the program has no 'print'\n", results.steps);
  return text;
}

using Json = nlohmann::ordered_json;

Json prints_json(const Results& results) {
  Json prints = Json::object();
  for (const auto& [name, value] : results.prints) prints[name] = value;
  return prints;
}

Json errors_json(const Results& results) {
  Json errors = Json::object();
  for (const FieldError& error : results.errors) {
    errors[error.field] = {{"max", error.maximum}, {"l2", error.l2}};
  }
  return errors;
}

std::string json_report(const Results& results, const Seconds& seconds) {
  Json report = {{"prints", prints_json(results)},
                 {"series", Json::object()},
                 {"errors", errors_json(results)}};
  for (const NamedSeries& series : results.series) {
    report["series"][series.name] = {{"t", series.times}, {"value", series.values}};
  }
  report["steps"] = results.steps;
  report["points"] = results.points;
  report["seconds"] = {{"check", seconds.check},
                       {"compile", seconds.compile},
                       {"setup", seconds.setup},
                       {"stepping", seconds.stepping}};
  return report.dump() + "\n";
}

void write_warnings(const std::vector<check::Caution>& warnings) {
  for (const auto& [code, span, text] : warnings) {
    std::fputs(warning_line(span, fmt::format("{} [{}]", text, code)).c_str(), stderr);
  }
}

void write_to_standard_output(const std::string& text) {
  if (std::fwrite(text.data(), 1, text.size(), stdout) == text.size() && std::fflush(stdout) == 0)
    return;
  throw Error({}, "cannot write to standard output: {}", std::generic_category().message(errno));
}

}  // namespace pdec
