// A sheet to draw on, in points from its top left corner. All of it throws FileErrors.
#pragma once

#include <filesystem>
#include <functional>
#include <memory>
#include <optional>

#include "runner/plot/cairo.h"
#include "runner/plot/picture.h"

namespace pdec {

struct Spot {
  double x = 0;
  double y = 0;
};

struct Area {
  double left = 0;
  double top = 0;
  double width = 0;
  double height = 0;

  double right() const { return left + width; }
  double bottom() const { return top + height; }
  // The shares grow to the right and upwards.
  Spot at(double horizontal, double vertical) const {
    return {left + horizontal * width, bottom() - vertical * height};
  }
};

struct Pen {
  Rgb colour{};
  double width = 0.6;
  double opacity = 1;
  bool is_dashed = false;
};

// The share of a text's width that lies to the left of its spot.
namespace anchor {
constexpr double left = 0;
constexpr double middle = 0.5;
constexpr double right = 1;
}  // namespace anchor

class Canvas {
 public:
  static constexpr double text_height = 9;
  static constexpr double pixels_per_point = 300.0 / 72;

  // The name ends in .png or .svg.
  Canvas(std::filesystem::path path, double width, double height);
  Canvas(const Canvas&) = delete;
  Canvas& operator=(const Canvas&) = delete;

  void draw_line(std::span<const Spot> spots, const Pen& pen);
  void draw_line(Spot from, Spot to, const Pen& pen = {}) { draw_line(std::array{from, to}, pen); }
  void draw_segments(std::span<const Spot> ends, const Pen& pen);  // in pairs
  void draw_outline(const Area& area);
  // `colour` takes shares of the area. Where it gives none, the area is grey.
  void draw_pixels(const Area& area,
                   const std::function<std::optional<Rgb>(double, double)>& colour);
  void draw_inside(const Area& area, const std::function<void()>& draw);

  // The spot is halfway up the letters.
  void write(const std::string& text, Spot spot, double anchor);
  void write_upwards(const std::string& text, Spot middle);
  double width_of(const std::string& text);

  void commit();

 private:
  using Surface = std::unique_ptr<cairo_surface_t, void (*)(cairo_surface_t*)>;

  void stroke(const Pen& pen);
  cairo_t* context() { return context_.get(); }

  const Cairo& cairo_ = cairo();
  std::filesystem::path path_;
  std::string bytes_;
  Surface surface_{nullptr, cairo_.surface_destroy};
  std::unique_ptr<cairo_t, void (*)(cairo_t*)> context_{nullptr, cairo_.destroy};
};

}  // namespace pdec
