#include "runner/checkpoint.h"

#include <fmt/core.h>

#include <algorithm>

#include "formats/container.h"
#include "runner/interruption.h"
#include "runner/json.h"
#include "runner/mpi/shared_write.h"
#include "runner/output.h"
#include "runner/views.h"

namespace pdec {
namespace {

namespace fs = std::filesystem;

constexpr formats::ContainerKind kind{"pdec checkpoint", 1};
constexpr std::int64_t longest_piece = 1 << 15;

PdecBox box_of(const runtime::Layer& layer, const runtime::Storage& storage) {
  return storage.unknowns_of(storage.fields()[layer.field]);
}

Json layer_json(const runtime::Layer& layer, const runtime::Storage& storage) {
  const PdecBox box = box_of(layer, storage);
  return {{"name", layer.name},
          {"begin", std::vector(box.begin, box.begin + storage.axis_count())},
          {"end", std::vector(box.end, box.end + storage.axis_count())}};
}

// Each of this rank's rows, with its position in the whole layer.
template <typename Storage, typename Visit>
void for_each_row(const runtime::Layer& layer, Storage& storage, const Visit& visit) {
  const runtime::Numbering whole(storage, box_of(layer, storage));
  const PdecBox box = storage.own_part(whole.box());
  if (runtime::is_empty(box)) return;
  const int last = storage.axis_count() - 1;
  runtime::for_each_point(box, last, [&](runtime::Point point) {
    point[last] = box.begin[last];
    visit(whole.number_of(point),
          std::span(storage.address(layer.grid, point), box.end[last] - box.begin[last]));
  });
}

std::int64_t size_of(const runtime::Layer& layer, const runtime::Storage& storage) {
  return runtime::Numbering(storage, box_of(layer, storage)).size();
}

Json header_of(const Fingerprint& program, const runtime::Solver& solver, Recorder& recorder) {
  const runtime::Progress progress = solver.progress();
  Json header = {{"statements", program.statements},
                 {"parameters", program.parameters},
                 {"inputs", program.inputs},
                 {"steps", progress.steps},
                 {"origin", progress.origin},
                 {"fallbacks", progress.fallbacks},
                 {"first_residual", progress.steady.first_residual},
                 {"last_residual", progress.steady.last_residual},
                 {"is_solved", progress.steady.is_reached},
                 {"series", progress.series},
                 {"frames", Json::object()}};
  for (const runtime::Layer& layer : solver.layers())
    header["layers"].push_back(layer_json(layer, solver.storage()));
  for (const Track& track : recorder.tracks()) {
    if (track.every > 0) header["frames"][track.name] = track.times;
  }
  return header;
}

std::string without_spaces(std::string text) {
  std::erase(text, ' ');
  return text;
}

// Empty if there is none.
std::string first_difference(const Fingerprint& saved, const Fingerprint& own) {
  const auto [theirs, ours] =
      std::ranges::mismatch(saved.statements, own.statements, {}, without_spaces, without_spaces);
  if (theirs != saved.statements.end()) {
    if (ours == own.statements.end()) return fmt::format("that also had '{}'", *theirs);
    return fmt::format("that had '{}' where this has '{}'", *theirs, *ours);
  }
  if (ours != own.statements.end()) return fmt::format("that did not have '{}'", *ours);
  for (const auto& [name, value] : own.parameters) {
    if (const double old = saved.parameters.at(name); old != value)
      return fmt::format("that had {0} = {1}, and this has {0} = {2}", name, old, value);
  }
  for (const auto& [name, checksum] : own.inputs) {
    if (saved.inputs.at(name) != checksum)
      return fmt::format("that read other numbers for '{}'", name);
  }
  return {};
}

// A header that lacks something makes it throw a Json::exception, or a std::out_of_range.
class Resumption {
 public:
  Resumption(formats::ContainerReader& file, runtime::Solver& solver)
      : file_(file), header_(parsed(file)), solver_(solver) {}

  Fingerprint program() const {
    for (const Json& checksum : header_.at("inputs")) whole(checksum, UINT32_MAX, "inputs");
    return {header_.at("statements"), header_.at("parameters"), header_.at("inputs")};
  }

  void restore_solver() {
    auto stored = header_.at("layers").begin();
    if (header_.at("layers").size() != solver_.layers().size()) throw misfit("layers");
    solver_.go_to(progress(), [&](const runtime::Layer& layer, runtime::Storage& storage) {
      if (*stored++ != layer_json(layer, storage)) throw misfit("layers");
      std::int64_t passed = 0;
      for_each_row(layer, storage, [&](std::int64_t position, std::span<double> row) {
        file_.skip(position - passed);
        file_.read(row);
        passed = position + std::ssize(row);
      });
      file_.skip(size_of(layer, storage) - passed);
    });
  }

  void restore_frames(Track& track, int number) {
    track.times = header_.at("frames").at(track.name).get<std::vector<double>>();
    if (std::ssize(track.times) != solver_.steps_taken() / track.every + 1) throw misfit("frames");
    const formats::Recording recording = live_recording(number, solver_);
    std::int64_t left = formats::count_of(recording.frame_shape()) * std::ssize(recording.names) *
                        std::ssize(track.times);
    if (!track.frames) return file_.skip(left);
    for (std::vector<double> piece; left > 0; left -= std::ssize(piece)) {
      piece.resize(std::min(left, longest_piece));
      file_.read(piece);
      track.frames->write(formats::bytes_of(piece));
    }
  }

 private:
  static Json parsed(const formats::ContainerReader& file) {
    constexpr int deepest = 8;
    return Json::parse(file.text(), [&](int depth, Json::parse_event_t /*event*/, Json& /*value*/) {
      return depth < deepest ? true : throw file.damaged("its header is nested too deeply");
    });
  }

  formats::FileError misfit(std::string_view what) const {
    return file_.damaged(fmt::format("its {} are not those of this run", what));
  }

  // The library would convert any number, which is undefined if it does not fit.
  std::int64_t whole(const Json& value, std::int64_t most, std::string_view what) const {
    if (!value.is_number_unsigned() ||
        value.get<std::uint64_t>() > static_cast<std::uint64_t>(most))
      throw misfit(what);
    return value;
  }

  runtime::Progress progress() const {
    const std::int64_t steps = whole(header_.at("steps"), solver_.most_steps(), "steps");
    for (const Json& fallback : header_.at("fallbacks")) whole(fallback, INT32_MAX, "solvers");
    runtime::Progress progress{
        steps,
        whole(header_.at("origin"), steps, "steps"),
        header_.at("fallbacks"),
        {header_.at("first_residual"), header_.at("last_residual"), header_.at("is_solved")},
        header_.at("series")};
    for (const auto& [name, series] : progress.series) {
      if (series.first.size() != series.second.size()) throw misfit("series");
    }
    return progress;
  }

  formats::ContainerReader& file_;
  Json header_;
  runtime::Solver& solver_;
};

}  // namespace

void write_checkpoint(const fs::path& path, const Fingerprint& program,
                      const runtime::Solver& solver, Recorder& recorder) {
  const runtime::Storage& storage = solver.storage();
  std::optional<formats::ContainerWriter> writer;
  if (solver.ranks().is_first())
    writer.emplace(path, kind, json_line(header_of(program, solver, recorder)));
  for (const runtime::Layer& layer : solver.layers()) {
    if (!solver.ranks().are_several()) {  // then nothing need be read back for the checksum
      for_each_row(layer, storage, [&](std::int64_t /*position*/, std::span<const double> row) {
        writer->write(row);
      });
      continue;
    }
    append_together(writer ? &writer->file() : nullptr, path, size_of(layer, storage),
                    solver.ranks(),
                    [&](const runtime::PlacedSink& take) { for_each_row(layer, storage, take); });
  }
  if (!writer) return;
  formats::ContainerWriter& file = *writer;
  file.take_in_appended();
  for (const Track& track : recorder.tracks()) {
    if (track.every == 0) continue;
    track.read(0, track.frames->size() / formats::value_size,
               [&](std::span<const double> piece) { file.write(piece); });
  }
  file.commit();
}

void resume(const fs::path& path, const Fingerprint& program, runtime::Solver& solver,
            Recorder& recorder) {
  using Test = formats::ContainerReader::Test;
  formats::ContainerReader file(path, kind,
                                solver.ranks().is_first() ? Test::WholeFile : Test::LeftToAnother);
  try {
    Resumption resumption(file, solver);
    if (const std::string difference = first_difference(resumption.program(), program);
        !difference.empty()) {
      throw formats::FileError(
          fmt::format("the checkpoint '{}' is from another program: {}", path.string(), difference),
          "resume with the same statements, data, --set and --solve");
    }
    resumption.restore_solver();
    for (int number = 0; number < std::ssize(recorder.tracks()); ++number) {
      if (Track& track = recorder.tracks()[number]; track.every > 0)
        resumption.restore_frames(track, number);
    }
  } catch (const Json::exception&) {
    throw file.damaged("its header cannot be read");
  } catch (const std::out_of_range&) {
    throw file.damaged("its header lacks a parameter or an input");
  }
  if (file.bytes_left() > 0) throw file.damaged("it holds more than its header says");
}

Checkpointer::Checkpointer(fs::path path, std::int64_t every, Fingerprint program,
                           Recorder& recorder, const runtime::Ranks& ranks)
    : path_(std::move(path)), every_(every), program_(std::move(program)), recorder_(recorder) {
  if (!ranks.is_first()) return;
  formats::make_folder(path_.parent_path());
  const formats::PendingFile trial(path_);
}

std::int64_t Checkpointer::steps_until_due(const runtime::Solver& solver) const {
  return every_ == 0 ? INT64_MAX : every_ - solver.steps_taken() % every_;
}

void Checkpointer::look_at(runtime::Solver& solver) {
  constexpr double default_seconds = 300;
  const std::int64_t step = solver.steps_taken();
  const bool is_due =
      every_ == 0 ? since_writing_.seconds() > default_seconds : step > 0 && step % every_ == 0;
  if (step == written_step_) return;
  if (!solver.ranks().any(is_due || solver.is_finished() || Interruption::pending() != 0)) return;
  write_checkpoint(path_, program_, solver, recorder_);
  written_step_ = step;
  since_writing_ = {};
}

}  // namespace pdec
