#include "compiler/cli/commands.h"
#include "runner/json.h"
#include "runner/output.h"

namespace pdec {

void explain_command(const ProgramOptions& program, Listing listing, Format format) {
  const std::string text = explain(compile(program), listing, program.target);
  write_to_standard_output(format == Format::Json ? json_line(Json{{"text", text}}) : text);
}

}  // namespace pdec
