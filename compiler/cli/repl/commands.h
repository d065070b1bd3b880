// The lines of the REPL that begin with a colon.
#pragma once

#include "compiler/cli/repl/session.h"

namespace pdec::repl {

// Carries out the line's command, and returns false for `:quit`. It may throw an Error.
bool execute(const Source& line, Session& session);

// Without their colons.
std::vector<std::string> command_names();

std::string_view trimmed(std::string_view text);

}  // namespace pdec::repl
