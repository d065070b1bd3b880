#include "compiler/cli/program_options.h"

#include <cstdio>

#include "dsl/diagnostic.h"
#include "dsl/parser.h"

namespace pdec {
namespace {

Overrides parse_overrides(const ProgramOptions& options) {
  Overrides overrides;
  try {
    for (const std::string& setting : options.settings) {
      overrides.parameters.push_back(parse_definition(make_source("--set", setting)));
    }
    if (options.solve) overrides.solve = parse_solve(make_source("--solve", *options.solve));
  } catch (const Error& error) {
    throw error.exits_with(ExitCode::BadCommandLine);
  }
  return overrides;
}

}  // namespace

Compilation compile(const ProgramOptions& options) {
  const Overrides overrides = parse_overrides(options);
  Compilation compilation = compile(read_source(options.file), overrides);
  if (const std::optional<SchemeChoice>& choice = compilation.choice) {
    const std::string note = fmt::format("note: there is no 'solve', so pdec takes {}: {}\n",
                                         choice->text, choice->reason);
    std::fputs(note.c_str(), stderr);
  }
  for (const auto& [span, text] : compilation.plan.warnings)
    std::fputs(warning_line(span, text).c_str(), stderr);
  return compilation;
}

}  // namespace pdec
