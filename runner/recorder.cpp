#include "runner/recorder.h"

#include <algorithm>

#include "formats/grid_writers.h"
#include "formats/npy.h"
#include "runner/mpi/shared_write.h"
#include "runner/plot/cairo.h"
#include "runner/plot/plot.h"
#include "runner/views.h"
#include "runtime/failure.h"

namespace pdec {
namespace {

namespace fs = std::filesystem;

// A FileError becomes a Failure that points at the track's statement.
template <typename Action>
void at_place_of(const Track& track, const Action& action) {
  try {
    action();
  } catch (const formats::FileError& error) {
    throw runtime::Failure(runtime::Failure::Kind::BadProgram, track.site, error.what(),
                           error.help());
  }
}

Track track_of(int number, const runtime::Solver& solver, const fs::path& folder) {
  const PdecFile& file = solver.storage().descriptor().files[number];
  Track track{
      .name = file.path, .path = (folder / file.path).lexically_normal(), .site = file.site};
  for (const PdecOutput* view : views_of_file(number, solver)) {
    track.contents += view->name + (" at " + runtime::slice_text(*view, solver.storage())) + ";";
  }
  if (file.every_id != PDEC_NONE) {
    track.every = runtime::checked_count(solver.storage().scalar(file.every_id), 1,
                                         "the number of steps after 'every'", file.every_site);
  }
  return track;
}

// Opens each file on trial and loads Cairo, so that what would fail at the end fails now. A series
// keeps its trial file for its frames.
void prepare(Track& track) {
  if (is_picture(track.path)) cairo();
  formats::make_folder(track.path.parent_path());
  auto trial = std::make_shared<formats::PendingFile>(track.path);
  if (track.every == 0) return;
  track.frames = std::move(trial);
  if (track.path.extension() == ".vtr")
    const formats::PendingFile list(formats::list_of_series(track.path));
}

void read_frames_from(const Track& track, formats::Recording& recording) {
  const std::int64_t count = formats::count_of(recording.frame_shape());
  const std::size_t names = recording.names.size();
  recording.read = [&track, count, names](std::size_t frame, std::size_t name,
                                          const formats::ValueSink& take) {
    track.read(static_cast<std::int64_t>(frame * names + name) * count, count, take);
  };
}

void append_frame(const Track& track, int number, runtime::Solver& solver) {
  for (const PdecOutput* view : views_of_file(number, solver)) {
    const std::int64_t count = formats::count_of(shape_of_view(*view, solver));
    append_together(track.frames.get(), track.path, count, solver.ranks(),
                    [&](const runtime::PlacedSink& take) { solver.read_own_part(*view, take); });
  }
}

// From the track's frames if it has any, and else from the solver.
void write_file(const Track& track, int number, runtime::Solver& solver) {
  formats::Recording recording = live_recording(number, solver);
  if (track.every > 0) {
    if (track.times.empty()) return;  // the REPL was given it after its last frame
    recording.time = {time_name_of(solver), track.times, track.times.front(), track.times.back()};
  }
  if (track.frames) read_frames_from(track, recording);
  const fs::path kind = track.path.extension();
  if (kind == ".npy") return formats::write_npy(track.path, recording);
  if (kind == ".npz") return formats::write_npz(track.path, recording);
  if (kind == ".csv") return formats::write_csv(track.path, recording);
  if (kind == ".vtr") return formats::write_vtr(track.path, recording);
  Caption caption{runtime::slice_text(*views_of_file(number, solver).front(), solver.storage())};
  if (solver.storage().descriptor().time != nullptr)
    caption.moment = {time_name_of(solver), solver.time()};
  write_plot(track.path, recording, caption);
}

// For a track that is no series, on a cut grid. The ranks write the last state side by side, as its
// one frame. An .npy file is then done, and the first rank turns the values into any other kind.
void write_together(Track track, int number, runtime::Solver& solver) {
  const bool is_first = solver.ranks().is_first();
  const bool is_npy = track.path.extension() == ".npy";
  if (is_first) {
    track.frames = std::make_shared<formats::PendingFile>(track.path);
    const PdecOutput& view = *views_of_file(number, solver).front();
    if (is_npy) track.frames->write(formats::npy_header(shape_of_view(view, solver)));
  }
  append_frame(track, number, solver);
  if (!is_first) return;
  if (is_npy) return track.frames->commit();
  write_file(track, number, solver);
}

}  // namespace

void Track::read(std::int64_t first, std::int64_t count, const formats::ValueSink& take) const {
  constexpr std::int64_t longest_piece = 1 << 15;
  std::vector<double> piece;
  for (std::int64_t done = 0; done < count; done += std::ssize(piece)) {
    piece.resize(std::min(count - done, longest_piece));
    frames->read((first + done) * formats::value_size, std::as_writable_bytes(std::span(piece)));
    take(piece);
  }
}

Recorder::Recorder(const runtime::Solver& solver, const fs::path& folder) {
  for (int number = 0; number < solver.storage().descriptor().file_count; ++number) {
    Track& track = tracks_.emplace_back(track_of(number, solver, folder));
    if (solver.ranks().is_first()) at_place_of(track, [&] { prepare(track); });
  }
}

std::int64_t Recorder::steps_until_due(const runtime::Solver& solver) const {
  std::int64_t steps = INT64_MAX;
  for (const Track& track : tracks_) {
    if (track.every > 0) steps = std::min(steps, track.every - solver.steps_taken() % track.every);
  }
  return steps;
}

void Recorder::look_at(runtime::Solver& solver) {
  const double now = solver.time_or_step();
  for (int number = 0; number < std::ssize(tracks_); ++number) {
    Track& track = tracks_[number];
    if (track.every == 0 || solver.steps_taken() % track.every != 0) continue;
    if (!track.times.empty() && track.times.back() == now) continue;
    track.times.push_back(now);
    at_place_of(track, [&] { append_frame(track, number, solver); });
  }
}

void Recorder::write_files(runtime::Solver& solver) const {
  for (int number = 0; number < std::ssize(tracks_); ++number) {
    const Track& track = tracks_[number];
    at_place_of(track, [&] {
      if (track.every == 0 && solver.ranks().are_several()) {
        write_together(track, number, solver);
      } else if (solver.ranks().is_first()) {
        write_file(track, number, solver);
      }
    });
  }
}

void Recorder::take_over(const Recorder& other) {
  for (Track& track : tracks_) {
    const auto old = std::ranges::find(other.tracks_, track.name, &Track::name);
    if (old == other.tracks_.end() || old->contents != track.contents || old->every != track.every)
      continue;
    track.times = old->times;
    track.frames = old->frames;
  }
}

Results finish(runtime::Solver& solver, const Recorder& recorder) {
  Results results = results_of(solver);
  recorder.write_files(solver);
  return results;
}

}  // namespace pdec
