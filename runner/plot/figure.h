// Panels side by side, as a .png or .svg file.
#pragma once

#include <filesystem>
#include <optional>

#include "runner/plot/canvas.h"
#include "runner/plot/ruler.h"

namespace pdec {

struct Curve {
  std::string name;               // for the legend, if it has one
  std::vector<double> positions;  // they increase
  std::vector<double> values;     // it has a gap where one is not finite
  Rgb colour{};
  bool is_dashed = false;
};

struct Panel {
  std::string title;
  Ruler horizontal;
  Ruler vertical;
  std::optional<Ruler> colours;  // of the map, or of the curves
  std::vector<Curve> curves;
  std::optional<Picture> map;
};

// Colours that are easy to tell apart.
Rgb colour_of_curve(std::size_t number);

bool is_picture(const std::filesystem::path& path);

// It throws a FileError.
void write_figure(const std::filesystem::path& path, std::span<const Panel> panels);

}  // namespace pdec
