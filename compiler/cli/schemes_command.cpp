#include <fmt/format.h>

#include <nlohmann/json.hpp>

#include "compiler/cli/commands.h"
#include "compiler/cli/report.h"
#include "compiler/scheme/step.h"
#include "dsl/diagnostic.h"
#include "dsl/library.h"

namespace pdec {
namespace {

using Json = nlohmann::ordered_json;

// Found by trying the scheme, on a problem with two parts.
bool is_supported(const syntax::Scheme& scheme, const SchemeTable& library) {
  Program program;
  program.solve.scheme = library.at(scheme.name.text);
  for (const syntax::Definition& parameter : scheme.parameters) {
    if (!parameter.value) program.solve.arguments[parameter.name.text] = 1;
  }
  try {
    instantiate_scheme(program, 2);
    return true;
  } catch (const Error&) {
    return false;
  }
}

std::string signature(const syntax::Scheme& scheme) {
  std::vector<std::string_view> parameters;
  parameters.reserve(scheme.parameters.size());
  for (const syntax::Definition& parameter : scheme.parameters)
    parameters.push_back(parameter.span.text());
  std::string text = fmt::format("{}({})", scheme.name.text, fmt::join(parameters, ", "));
  if (scheme.purpose) text += fmt::format(" for {}", scheme.purpose->span.text());
  return text;
}

Json json_of(const syntax::Scheme& scheme, bool supported) {
  Json parameters = Json::object();
  for (const syntax::Definition& parameter : scheme.parameters) {
    parameters[parameter.name.text] = parameter.value ? Json(parameter.value->span.text()) : Json();
  }
  return {{"name", scheme.name.text}, {"parameters", parameters}, {"supported", supported}};
}

}  // namespace

void schemes_command(Format format) {
  const SchemeTable library = library_schemes();
  Json list = Json::array();
  std::string usable;
  std::string others;
  for (const syntax::Statement& statement : library_syntax().statements) {
    const auto& scheme = std::get<syntax::Scheme>(statement);
    const bool supported = is_supported(scheme, library);
    list.push_back(json_of(scheme, supported));
    (supported ? usable : others) += signature(scheme) + "\n";
  }
  if (!others.empty()) usable += "\nNot supported yet, at least with these defaults:\n" + others;
  write_to_standard_output(format == Format::Json ? list.dump() + "\n" : usable);
}

}  // namespace pdec
