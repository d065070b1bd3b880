// The lines of the REPL that begin with a colon.
#pragma once

#include "compiler/cli/repl/session.h"

namespace pdec::repl {

// False for `:quit`. It may throw an Error.
bool run_command(const Source& line, Session& session);

// Without their colons.
std::vector<std::string> command_names();

std::string_view trimmed(std::string_view text);

}  // namespace pdec::repl
