// The commands, each given its parsed options. They write results to standard output, and throw
// an Error for anything else.
#pragma once

#include "compiler/cli/program_options.h"
#include "compiler/driver/admission.h"
#include "compiler/driver/convergence.h"
#include "compiler/driver/explain.h"

namespace pdec {

enum class Format { Text, Json };

struct AnalysisOptions {
  std::string scheme;  // "name" or "name(arguments)"
  int dimensions = 2;
  bool has_mixed_terms = false;
  std::optional<std::string> find;
  std::optional<std::string> import;
};

struct RunOptions {
  int threads = 0;
  Unstable unstable = Unstable::Refuse;
  std::vector<std::string> sweeps;  // "name=1,2,3"
  std::string folder = ".";         // of `save` and `plot`
  std::optional<std::string> checkpoint;
  std::int64_t checkpoint_every = 0;  // steps; 0: by the clock
  std::optional<std::string> resume;
  SharedRanks ranks;
};

struct BuildOptions {
  std::string output;
  std::string processor = Processor().name;
  std::optional<std::string> dependency_file;
};

void run_command(const ProgramOptions& program, const RunOptions& options, Format format);
void sweep_command(const ProgramOptions& program, const RunOptions& options, Format format);
void build_command(const ProgramOptions& program, const BuildOptions& options, Unstable unstable,
                   Format format);
void repl_command(const ProgramOptions& program, const RunOptions& options);
void check_command(const ProgramOptions& program, const RunOptions& options,
                   const std::optional<std::string>& plot, Format format);
void analyze_command(const AnalysisOptions& options, Format format);
void converge_command(const ProgramOptions& program, StudyOptions study, Unstable unstable,
                      Format format);
void explain_command(const ProgramOptions& program, Listing listing, Format format);
void schemes_command(Format format);

}  // namespace pdec
