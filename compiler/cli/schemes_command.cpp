#include <fmt/format.h>

#include "compiler/cli/commands.h"
#include "dsl/library.h"
#include "runner/json.h"
#include "runner/output.h"

namespace pdec {
namespace {

std::string signature(const syntax::Scheme& scheme) {
  std::vector<std::string_view> parameters;
  parameters.reserve(scheme.parameters.size());
  for (const syntax::Definition& parameter : scheme.parameters)
    parameters.push_back(parameter.span.text());
  std::string text = fmt::format("{}({})", scheme.name.text, fmt::join(parameters, ", "));
  if (scheme.purpose) text += fmt::format(" for {}", scheme.purpose->span.text());
  return text;
}

Json json_of(const syntax::Scheme& scheme) {
  Json parameters = Json::object();
  for (const syntax::Definition& parameter : scheme.parameters) {
    parameters[parameter.name.text] = parameter.value ? Json(parameter.value->span.text()) : Json();
  }
  return {{"name", scheme.name.text}, {"parameters", parameters}, {"supported", true}};
}

}  // namespace

void schemes_command(Format format) {
  Json list = Json::array();
  std::string text;
  for (const syntax::Statement& statement : library_syntax().statements) {
    const auto& scheme = std::get<syntax::Scheme>(statement);
    list.push_back(json_of(scheme));
    text += signature(scheme) + "\n";
  }
  write_to_standard_output(format == Format::Json ? json_line(list) : text);
}

}  // namespace pdec
