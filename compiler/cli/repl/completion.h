// What Tab offers in the REPL: commands, keywords, the program's names, and files.
#pragma once

#include "compiler/cli/repl/draft.h"
#include "compiler/cli/repl/line_reader.h"

namespace pdec::repl {

// `line` is what stands before the cursor. The words are sorted, and each comes once.
Completions completions_of(std::string_view line, const Draft& draft);

}  // namespace pdec::repl
