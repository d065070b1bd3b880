// The options that say which program to compile, and how.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "compiler/codegen/target.h"
#include "compiler/driver/compile.h"
#include "runner/mpi/launch.h"

namespace pdec {

struct ProgramOptions {
  std::string file;
  std::vector<std::string> settings;  // "name=value"
  std::optional<std::string> solve;
  Target target{host_vector_width()};
  bool has_own_width = false;  // --vector-width is given
  int ranks = 1;               // for which to cut the grid
};

Overrides overrides_of(const ProgramOptions& options);
std::shared_ptr<const syntax::File> text_of(const ProgramOptions& options);

// Whether the code can hand out whole fields, as a library's API does.
enum class Fields { Hidden, Shown };

// Reads and compiles the file, and writes the compiler's notes to standard error.
Compilation compile(const ProgramOptions& options, Fields fields = Fields::Hidden);

// Leaves out the ranks that the grid has no rows for, and returns whether this one has some.
bool takes_part(const Compilation& compilation, runtime::Ranks& ranks);

// Throws an Error if the command line asks to write over a file that the program reads.
void check_is_no_input(const std::filesystem::path& output, const Program& program);

}  // namespace pdec
