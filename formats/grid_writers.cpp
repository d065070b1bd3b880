#include "formats/grid_writers.h"

#include <fmt/format.h>

#include "formats/npy.h"
#include "formats/pending_file.h"
#include "formats/zip.h"

namespace pdec::formats {
namespace {

namespace fs = std::filesystem;

template <typename Output>
void write_array(const Recording& recording, std::size_t name, Output& output) {
  Shape shape = recording.frame_shape();
  if (recording.time) shape.insert(shape.begin(), std::ssize(recording.time->positions));
  output.write(npy_header(shape));
  for (std::size_t frame = 0; frame < recording.frame_count(); ++frame) {
    recording.read(frame, name,
                   [&](std::span<const double> values) { output.write(bytes_of(values)); });
  }
}

std::vector<const NamedAxis*> time_and_axes(const Recording& recording) {
  std::vector<const NamedAxis*> all;
  if (recording.time) all.push_back(&*recording.time);
  for (const NamedAxis& axis : recording.axes) all.push_back(&axis);
  return all;
}

// A slash would make a folder in the archive.
std::string member_name(const std::string& name) {
  std::string member;
  for (const char sign : name) member += sign == '/' ? "_over_" : std::string(1, sign);
  return member + ".npy";
}

// A spreadsheet would take "-u" for a formula.
std::string heading(std::string name) {
  if (name.find_first_of("+-=@") == 0) name = "(" + name + ")";
  return name.find_first_of(",;") == std::string::npos ? name : '"' + name + '"';
}

void write_rows(const Recording& recording, std::size_t frame, PendingFile& file) {
  std::vector<std::vector<double>> columns(recording.names.size());
  for (std::size_t name = 0; name < columns.size(); ++name)
    columns[name] = recording.values(frame, name);
  fmt::memory_buffer row;
  for (std::size_t point = 0; point < columns.front().size(); ++point) {
    const auto add = [&](double value) { fmt::format_to(fmt::appender(row), "{},", value); };
    row.clear();
    if (recording.time) add(recording.time->positions[frame]);
    std::size_t period = columns.front().size();
    for (const NamedAxis& axis : recording.axes) {
      period /= axis.positions.size();
      add(axis.positions[point / period % axis.positions.size()]);
    }
    for (const std::vector<double>& column : columns) add(column[point]);
    row[row.size() - 1] = '\n';
    file.write({row.data(), row.size()});
  }
}

}  // namespace

void write_npy(const fs::path& path, const Recording& recording) {
  PendingFile file(path);
  write_array(recording, 0, file);
  file.commit();
}

void write_npz(const fs::path& path, const Recording& recording) {
  ZipWriter archive(path);
  for (std::size_t name = 0; name < recording.names.size(); ++name) {
    archive.begin(member_name(recording.names[name]));
    write_array(recording, name, archive);
  }
  for (const NamedAxis* axis : time_and_axes(recording)) {
    archive.begin(member_name(axis->name));
    archive.write(npy_header({std::ssize(axis->positions)}));
    archive.write(bytes_of(axis->positions));
  }
  archive.commit();
}

void write_csv(const fs::path& path, const Recording& recording) {
  std::vector<std::string> headings;
  for (const NamedAxis* axis : time_and_axes(recording)) headings.push_back(axis->name);
  for (const std::string& name : recording.names) headings.push_back(heading(name));
  PendingFile file(path);
  file.write(fmt::format("{}\n", fmt::join(headings, ",")));
  for (std::size_t frame = 0; frame < recording.frame_count(); ++frame)
    write_rows(recording, frame, file);
  file.commit();
}

fs::path numbered(const fs::path& path, std::size_t frame) {
  return path.parent_path() /
         fmt::format("{}_{:04}{}", path.stem().string(), frame, path.extension().string());
}

}  // namespace pdec::formats
