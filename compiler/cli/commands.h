// The commands, each given its parsed options. They write results to standard output, and throw
// an Error for anything else.
#pragma once

#include "compiler/cli/program_options.h"
#include "compiler/driver/convergence.h"
#include "compiler/driver/explain.h"

namespace pdec {

enum class Format { Text, Json };

struct StudyOptions {
  Refine refine = Refine::Both;
  int levels = 3;
};

void run_command(const ProgramOptions& program, int threads, Format format);
void converge_command(const ProgramOptions& program, const StudyOptions& study, int threads,
                      Format format);
void explain_command(const ProgramOptions& program, Listing listing, Format format);
void schemes_command(Format format);

}  // namespace pdec
