// The commands, each given its parsed options. They write results to standard output, and throw
// an Error for anything else.
#pragma once

#include "compiler/cli/program_options.h"
#include "compiler/driver/explain.h"

namespace pdec {

enum class Format { Text, Json };

void run_command(const ProgramOptions& program, int threads, Format format);
void explain_command(const ProgramOptions& program, Listing listing, Format format);
void schemes_command(Format format);

}  // namespace pdec
