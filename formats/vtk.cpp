// VTK's XML formats for a rectilinear grid and for a series of them.
#include <fmt/core.h>

#include <bit>
#include <boost/beast/core/detail/base64.hpp>

#include "formats/encoding.h"
#include "formats/grid_writers.h"
#include "formats/pending_file.h"

namespace pdec::formats {
namespace {

namespace fs = std::filesystem;

constexpr std::size_t vtk_axes = 3;

std::string attribute(const std::string& text) {
  std::string escaped;
  for (const char sign : as_utf8(text)) {
    const bool is_special = std::string_view("&<>\"'\t").find(sign) != std::string_view::npos;
    escaped += is_special ? fmt::format("&#{};", int{sign}) : std::string(1, sign);
  }
  return escaped;
}

std::string opening(std::string_view type) {
  return fmt::format(
      "<?xml version=\"1.0\"?>\n<VTKFile type=\"{}\" version=\"1.0\" byte_order=\"{}Endian\" "
      "header_type=\"UInt64\">\n",
      type, std::endian::native == std::endian::little ? "Little" : "Big");
}

// Pieces of a multiple of three bytes join without padding.
void write_base64(std::string_view bytes, PendingFile& file) {
  namespace base64 = boost::beast::detail::base64;
  constexpr std::size_t piece_size = 3 << 14;
  for (std::size_t done = 0; done < bytes.size(); done += piece_size) {
    const std::string_view piece = bytes.substr(done, piece_size);
    std::string text(base64::encoded_size(piece.size()), '\0');
    base64::encode(text.data(), piece.data(), piece.size());
    file.write(text);
  }
}

// The number of bytes comes before the values.
void write_data_array(const std::string& name, std::vector<double> values, PendingFile& file) {
  file.write(
      fmt::format(R"(<DataArray type="Float64" Name="{}" NumberOfTuples="{}" format="binary">)",
                  attribute(name), values.size()));
  values.insert(values.begin(),
                std::bit_cast<double>(std::uint64_t{values.size() * sizeof(double)}));
  write_base64(bytes_of(values), file);
  file.write("</DataArray>\n");
}

// VTK has the first axis fastest.
std::vector<double> in_vtk_order(const Recording& recording, std::size_t frame, std::size_t name,
                                 const Shape& shape) {
  std::vector<double> values;
  values.reserve(count_of(shape) + 1);
  values.resize(count_of(shape));
  std::int64_t number = 0;
  recording.read(frame, name, [&](std::span<const double> piece) {
    for (const double value : piece) {
      const std::int64_t line = number / shape[2];
      values[line / shape[1] + shape[0] * (line % shape[1] + shape[1] * (number % shape[2]))] =
          value;
      ++number;
    }
  });
  return values;
}

void write_frame(const fs::path& path, const Recording& recording, std::size_t frame) {
  Shape shape = recording.frame_shape();
  shape.resize(vtk_axes, 1);
  std::vector<NamedAxis> axes = recording.axes;
  axes.resize(vtk_axes, {"unused", {0}});
  const std::string extent =
      fmt::format("0 {} 0 {} 0 {}", shape[0] - 1, shape[1] - 1, shape[2] - 1);
  PendingFile file(path);
  file.write(opening("RectilinearGrid") +
             fmt::format("<RectilinearGrid WholeExtent=\"{}\">\n", extent));
  if (recording.time) {
    file.write("<FieldData>\n");
    write_data_array("TimeValue", {recording.time->positions[frame]}, file);
    file.write("</FieldData>\n");
  }
  file.write(fmt::format("<Piece Extent=\"{}\">\n<PointData Scalars=\"{}\">\n", extent,
                         attribute(recording.names.front())));
  for (std::size_t name = 0; name < recording.names.size(); ++name) {
    write_data_array(recording.names[name], in_vtk_order(recording, frame, name, shape), file);
  }
  file.write("</PointData>\n<Coordinates>\n");
  for (const NamedAxis& axis : axes) write_data_array(axis.name, axis.positions, file);
  file.write("</Coordinates>\n</Piece>\n</RectilinearGrid>\n</VTKFile>\n");
  file.commit();
}

}  // namespace

fs::path list_of_series(fs::path path) { return path.replace_extension(".pvd"); }

void write_vtr(const fs::path& path, const Recording& recording) {
  if (!recording.time) return write_frame(path, recording, 0);
  std::string list = opening("Collection") + "<Collection>\n";
  for (std::size_t frame = 0; frame < recording.frame_count(); ++frame) {
    const fs::path own = numbered(path, frame);
    write_frame(own, recording, frame);
    list += fmt::format("<DataSet timestep=\"{}\" part=\"0\" file=\"{}\"/>\n",
                        recording.time->positions[frame], attribute(own.filename()));
  }
  write_file(list_of_series(path), list + "</Collection>\n</VTKFile>\n");
}

}  // namespace pdec::formats
