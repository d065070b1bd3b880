// Values on a grid, at one time or at several, that a writer asks for piece by piece.
#pragma once

#include <functional>
#include <optional>

#include "formats/gridded.h"

namespace pdec::formats {

struct NamedAxis {
  std::string name;
  std::vector<double> positions;
  double from = 0;  // the ends, which for cells lie beyond the outermost positions
  double to = 0;
};

using ValueSink = std::function<void(std::span<const double>)>;

struct Recording {
  std::vector<NamedAxis> axes;
  std::optional<NamedAxis> time;  // of a series
  std::vector<std::string> names;
  // Hands over the values of one name at one time, the first axis slowest.
  std::function<void(std::size_t frame, std::size_t name, const ValueSink&)> read;

  std::size_t frame_count() const { return time ? time->positions.size() : 1; }

  Shape frame_shape() const {
    Shape shape;
    for (const NamedAxis& axis : axes) shape.push_back(std::ssize(axis.positions));
    return shape;
  }

  std::vector<double> values(std::size_t frame, std::size_t name) const {
    std::vector<double> all;
    all.reserve(count_of(frame_shape()));
    read(frame, name,
         [&](std::span<const double> piece) { all.insert(all.end(), piece.begin(), piece.end()); });
    return all;
  }
};

}  // namespace pdec::formats
