#include "compiler/cli/program_options.h"

#include "compiler/cli/notes.h"
#include "dsl/diagnostic.h"
#include "dsl/parser.h"

namespace pdec {

Overrides overrides_of(const ProgramOptions& options) {
  Overrides overrides{.ranks = options.ranks};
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

std::shared_ptr<const syntax::File> text_of(const ProgramOptions& options) {
  return std::make_shared<const syntax::File>(parse_file(read_source(options.file)));
}

Compilation compile(const ProgramOptions& options, Fields fields) {
  const Overrides overrides = overrides_of(options);
  Program program = resolve(text_of(options), overrides);
  program.shows_fields = fields == Fields::Shown;
  Compilation compilation = compile(std::move(program), overrides);
  write_notes(compilation);
  return compilation;
}

bool takes_part(const Compilation& compilation, runtime::Ranks& ranks) {
  const int count = compilation.plan.ranks();
  if (count < ranks.count()) {
    write_note(fmt::format("this grid has rows for only {} of the {} ranks; the others wait", count,
                           ranks.count()));
  }
  return ranks.keep_first(count);
}

void check_is_no_input(const std::filesystem::path& output, const Program& program) {
  for (const std::filesystem::path& input : program.files_read) {
    std::error_code ignored;
    if (!std::filesystem::equivalent(output, input, ignored)) continue;
    throw Error({}, "cannot write '{}': the program reads that file", output.string())
        .exits_with(ExitCode::BadCommandLine);
  }
}

}  // namespace pdec
