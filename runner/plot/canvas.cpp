#include "runner/plot/canvas.h"

#include <fmt/core.h>

#include <numbers>

#include "formats/pending_file.h"

namespace pdec {
namespace {

// No exception may pass through Cairo.
cairo_status_t append(void* bytes, const unsigned char* more, unsigned length) {
  try {
    static_cast<std::string*>(bytes)->append(more, more + length);
    return CAIRO_STATUS_SUCCESS;
  } catch (const std::bad_alloc&) {
    return CAIRO_STATUS_NO_MEMORY;
  }
}

int pixels_in(double points) {
  return std::max(1, static_cast<int>(std::lround(points * Canvas::pixels_per_point)));
}

}  // namespace

Canvas::Canvas(std::filesystem::path path, double width, double height) : path_(std::move(path)) {
  if (path_.extension() == ".svg") {
    surface_.reset(cairo_.svg_surface_create_for_stream(append, &bytes_, width, height));
  } else {
    surface_.reset(
        cairo_.image_surface_create(CAIRO_FORMAT_RGB24, pixels_in(width), pixels_in(height)));
    cairo_.surface_set_device_scale(surface_.get(), pixels_per_point, pixels_per_point);
  }
  context_.reset(cairo_.create(surface_.get()));
  cairo_.set_source_rgba(context(), 1, 1, 1, 1);
  cairo_.paint(context());
  cairo_.select_font_face(context(), "DejaVu Sans", CAIRO_FONT_SLANT_NORMAL,
                          CAIRO_FONT_WEIGHT_NORMAL);
  cairo_.set_font_size(context(), text_height);
  cairo_.set_line_join(context(), CAIRO_LINE_JOIN_ROUND);
}

void Canvas::stroke(const Pen& pen) {
  constexpr std::array dashes = {3.5, 3.0};
  const auto [red, green, blue] = pen.colour;
  cairo_.set_source_rgba(context(), red / 255.0, green / 255.0, blue / 255.0, pen.opacity);
  cairo_.set_line_width(context(), pen.width);
  cairo_.set_line_cap(context(), pen.is_dashed ? CAIRO_LINE_CAP_BUTT : CAIRO_LINE_CAP_ROUND);
  cairo_.set_dash(context(), dashes.data(), pen.is_dashed ? dashes.size() : 0, 0);
  cairo_.stroke(context());
}

// A single spot is a dot.
void Canvas::draw_line(std::span<const Spot> spots, const Pen& pen) {
  if (spots.empty()) return;
  cairo_.move_to(context(), spots.front().x, spots.front().y);
  for (const auto [x, y] : spots.subspan(spots.size() == 1 ? 0 : 1))
    cairo_.line_to(context(), x, y);
  stroke(pen);
}

void Canvas::draw_segments(std::span<const Spot> ends, const Pen& pen) {
  for (std::size_t index = 0; index + 1 < ends.size(); index += 2) {
    cairo_.move_to(context(), ends[index].x, ends[index].y);
    cairo_.line_to(context(), ends[index + 1].x, ends[index + 1].y);
  }
  stroke(pen);
}

void Canvas::draw_outline(const Area& area) {
  cairo_.rectangle(context(), area.left, area.top, area.width, area.height);
  stroke({});
}

void Canvas::draw_pixels(const Area& area,
                         const std::function<std::optional<Rgb>(double, double)>& colour) {
  constexpr Rgb grey = {200, 200, 200};
  const int columns = pixels_in(area.width);
  const int rows = pixels_in(area.height);
  const Surface image(cairo_.image_surface_create(CAIRO_FORMAT_RGB24, columns, rows),
                      cairo_.surface_destroy);
  unsigned char* data = cairo_.image_surface_get_data(image.get());
  if (data == nullptr) throw std::bad_alloc();
  auto* pixel = reinterpret_cast<std::uint32_t*>(data);  // rows of this format have no padding
  for (int row = 0; row < rows; ++row) {
    for (int column = 0; column < columns; ++column) {
      const auto [red, green, blue] =
          colour((column + 0.5) / columns, 1 - (row + 0.5) / rows).value_or(grey);
      *pixel++ = red << 16 | green << 8 | blue;
    }
  }
  cairo_.surface_mark_dirty(image.get());
  draw_inside(area, [&] {
    cairo_.translate(context(), area.left, area.top);
    cairo_.scale(context(), area.width / columns, area.height / rows);
    cairo_.set_source_surface(context(), image.get(), 0, 0);
    cairo_.paint(context());
  });
}

void Canvas::draw_inside(const Area& area, const std::function<void()>& draw) {
  cairo_.save(context());
  cairo_.rectangle(context(), area.left, area.top, area.width, area.height);
  cairo_.clip(context());
  draw();
  cairo_.restore(context());
}

void Canvas::write(const std::string& text, Spot spot, double anchor) {
  constexpr double half_a_digit = 0.365 * text_height;
  cairo_.set_source_rgba(context(), 0, 0, 0, 1);
  cairo_.move_to(context(), spot.x - anchor * width_of(text), spot.y + half_a_digit);
  cairo_.show_text(context(), text.c_str());
  cairo_.new_path(context());
}

void Canvas::write_upwards(const std::string& text, Spot middle) {
  cairo_.save(context());
  cairo_.translate(context(), middle.x, middle.y);
  cairo_.rotate(context(), -std::numbers::pi / 2);
  write(text, {}, anchor::middle);
  cairo_.restore(context());
}

double Canvas::width_of(const std::string& text) {
  cairo_text_extents_t extents{};
  cairo_.text_extents(context(), text.c_str(), &extents);
  return extents.x_advance;
}

void Canvas::commit() {
  cairo_status_t status = cairo_.status(context());
  if (status == CAIRO_STATUS_SUCCESS && path_.extension() != ".svg")
    status = cairo_.surface_write_to_png_stream(surface_.get(), append, &bytes_);
  cairo_.surface_finish(surface_.get());
  if (status == CAIRO_STATUS_SUCCESS) status = cairo_.surface_status(surface_.get());
  if (status != CAIRO_STATUS_SUCCESS)
    throw formats::FileError(
        fmt::format("cannot draw '{}': {}", path_.string(), cairo_.status_to_string(status)));
  formats::write_file(path_, bytes_);
}

}  // namespace pdec
