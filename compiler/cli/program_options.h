// The options that say which program to compile, and how.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "compiler/check/caution.h"
#include "compiler/codegen/target.h"
#include "compiler/driver/compile.h"
#include "runner/mpi/launch.h"

namespace pdec {

struct ProgramOptions {
  std::string file;
  std::vector<std::string> settings;  // "name=value"
  std::optional<std::string> solve;
  Target target{host_vector_width()};
  bool has_own_width = false;
  int ranks = 1;  // for which to cut the grid
};

Overrides overrides_of(const ProgramOptions& options);
std::shared_ptr<const syntax::File> text_of(const ProgramOptions& options);

enum class Fields { Hidden, Shown };

// It writes its notes.
Compilation compile(const ProgramOptions& options, Fields fields = Fields::Hidden);

// Leaves out the ranks that the grid has no rows for, and returns whether this one has some.
bool takes_part(const Compilation& compilation, runtime::Ranks& ranks);

// Of a file that the command line names for writing.
void check_is_no_input(const std::filesystem::path& output, const Program& program);

// To standard error, one line each: the scheme that the compiler chose, and its warnings.
void write_notes(const Compilation& compilation);
void write_warnings(const std::vector<check::Caution>& warnings);

}  // namespace pdec
