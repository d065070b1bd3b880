// A run's state in a file. docs/files.md gives the format. It is the same for any number of
// ranks, which must all take part. All of it throws FileErrors.
#pragma once

#include <filesystem>
#include <map>

#include "runner/recorder.h"

namespace pdec {

// All that decides a run's numbers.
struct Fingerprint {
  std::vector<std::string> statements;
  std::map<std::string, double> parameters;
  std::map<std::string, std::uint32_t> inputs;  // the checksums of their numbers
};

void write_checkpoint(const std::filesystem::path& path, const Fingerprint& program,
                      const runtime::Solver& solver, Recorder& recorder);

// The solver and the recorder must be at the start. It refuses a damaged file, and one of another
// program.
void resume(const std::filesystem::path& path, const Fingerprint& program, runtime::Solver& solver,
            Recorder& recorder);

// It writes one after so many steps, or else every few minutes; at the end; and when an
// Interruption is pending.
class Checkpointer : public Watcher {
 public:
  // It reports a file that cannot be written.
  Checkpointer(std::filesystem::path path, std::int64_t every, Fingerprint program,
               Recorder& recorder, const runtime::Ranks& ranks);

  std::int64_t steps_until_due(const runtime::Solver& solver) const override;
  void look_at(runtime::Solver& solver) override;

 private:
  std::filesystem::path path_;
  std::int64_t every_;
  Fingerprint program_;
  Recorder& recorder_;
  Stopwatch since_writing_;
  std::int64_t written_step_ = -1;
};

}  // namespace pdec
