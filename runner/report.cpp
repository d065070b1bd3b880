#include "runner/report.h"

#include <fmt/core.h>

#include "runner/json.h"

namespace pdec {

std::string text_report(const Results& results) {
  std::string text;
  for (const NamedSeries& series : results.series) {
    text += fmt::format("{:<16} {}\n", results.time_name, series.name);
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

Json json_report(const Results& results, const Seconds& seconds) {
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
  return report;
}

}  // namespace pdec
