// What `save` and `plot` do during a run.
//
// The frames of a series go to a nameless file as they come. The files that the program names are
// written from those at the end, so a run that fails leaves earlier ones as they were.
#pragma once

#include <filesystem>
#include <memory>

#include "formats/pending_file.h"
#include "formats/recording.h"
#include "runner/results.h"
#include "runner/stepping.h"

namespace pdec {

// One `save` or `plot`.
struct Track {
  std::string name;  // as the program has it
  std::filesystem::path path;
  int site = PDEC_NONE;
  std::int64_t every = 0;  // 0: it shows the last state alone
  std::string contents;    // the names and the slice of its views
  std::vector<double> times;
  // For each time, each view's values. Only the first rank has them.
  std::shared_ptr<formats::PendingFile> frames;

  // Of the frames, a piece at a time.
  void read(std::int64_t first, std::int64_t count, const formats::ValueSink& take) const;
};

// Every member may throw a Failure.
class Recorder : public Watcher {
 public:
  // It reports a file that cannot be written.
  Recorder(const runtime::Solver& solver, const std::filesystem::path& folder);

  std::int64_t steps_until_due(const runtime::Solver& solver) const override;
  void look_at(runtime::Solver& solver) override;

  void write_files(runtime::Solver& solver) const;

  // Keeps the frames of those series that both have.
  void take_over(const Recorder& other);
  std::vector<Track>& tracks() { return tracks_; }

 private:
  std::vector<Track> tracks_;  // by the number of the file
};

// Writes the files of a run that has reached its end, unless its results are not finite.
Results finish(runtime::Solver& solver, const Recorder& recorder);

}  // namespace pdec
