#include "runner/plot/figure.h"

#include <algorithm>

#include "runner/plot/traces.h"

namespace pdec {
namespace {

constexpr double line_height = 1.45 * Canvas::text_height;
constexpr double gap = 4;
constexpr double tick_length = 3;
constexpr double bar_distance = 10;
constexpr double bar_width = 9;
constexpr double sample_length = 16;  // of a curve in the legend

// A map keeps the shape of its domain, unless that is too slender to see.
Area size_of(const Panel& panel) {
  constexpr double width = 250;
  constexpr double height = 175;
  constexpr double most_slender = 3.01;
  if (!panel.map) return {.width = width, .height = height};
  const auto length = [](const Ruler& ruler) { return ruler.extent.high - ruler.extent.low; };
  const double shape = length(panel.horizontal) / length(panel.vertical);
  if (!(shape < most_slender && shape > 1 / most_slender))
    return {.width = width, .height = height};
  const double side = std::sqrt(width * height);
  return {.width = side * std::sqrt(shape), .height = side / std::sqrt(shape)};
}

double widest(const std::vector<Tick>& ticks, Canvas& canvas) {
  double width = 0;
  for (const Tick& tick : ticks) width = std::max(width, canvas.width_of(tick.text));
  return width;
}

Pen pen_of(const Curve& curve) {
  return {curve.colour, curve.is_dashed ? 1.0 : 1.3, 1, curve.is_dashed};
}

// Where the parts of a panel lie. The legend stands above the curves, so that it hides none.
class Layout {
 public:
  Layout(const Panel& panel, Canvas& measure) : panel_(panel), area_(size_of(panel)) {
    constexpr double tick_distance = 26;
    const int most = static_cast<int>(area_.height / tick_distance) + 2;
    vertical_ticks_ = panel.vertical.ticks(most);
    if (panel.colours) colour_ticks_ = panel.colours->ticks(most + 2);
    for (int count = static_cast<int>(area_.width / tick_distance); count > 1; --count) {
      horizontal_ticks_ = panel.horizontal.ticks(count);
      if ((widest(horizontal_ticks_, measure) + 2 * gap) * (count - 1) < area_.width) break;
    }
    place_legend(measure);
    const double overhang = widest(horizontal_ticks_, measure) / 2 + gap;
    left_ = std::max(overhang,
                     2 * gap + line_height + widest(vertical_ticks_, measure) + tick_length + gap);
    right_ = panel.colours ? bar_distance + bar_width + tick_length +
                                 widest(colour_ticks_, measure) + line_height + 3 * gap
                           : overhang + gap;
    above_ = 2 * gap + (panel.title.empty() ? 0 : line_height) +
             (legend_.empty() ? 0 : legend_.back().spot.y + line_height);
  }

  double width() const { return left_ + area_.width + right_; }
  double height() const { return above_ + area_.height + tick_length + 2 * line_height + gap; }

  // The panel's box has this corner at the bottom left.
  void draw(Spot corner, Canvas& canvas) {
    area_.left = corner.x + left_;
    area_.top = corner.y - height() + above_;
    if (panel_.map) draw_map(canvas);
    draw_curves(canvas);
    draw_rulers(canvas);
    if (panel_.colours) draw_colour_bar(*panel_.colours, canvas);
    const double top = area_.top - above_ + gap + line_height / 2;
    canvas.write(panel_.title, {area_.at(0.5, 1).x, top}, anchor::middle);
    draw_legend(top + (panel_.title.empty() ? 0 : line_height), canvas);
  }

 private:
  struct Entry {
    const Curve* curve;
    Spot spot;
  };

  void place_legend(Canvas& measure) {
    Spot next;
    for (const Curve& curve : panel_.curves) {
      if (curve.name.empty()) continue;
      const double width = sample_length + gap + measure.width_of(curve.name);
      if (next.x > 0 && next.x + width > area_.width) next = {0, next.y + line_height};
      legend_.push_back({&curve, next});
      next.x += width + 3 * gap;
    }
  }

  void draw_legend(double top, Canvas& canvas) const {
    for (const auto& [curve, spot] : legend_) {
      const Spot from{area_.left + spot.x, top + spot.y};
      canvas.draw_line(from, {from.x + sample_length, from.y}, pen_of(*curve));
      canvas.write(curve->name, {from.x + sample_length + gap, from.y}, anchor::left);
    }
  }

  void draw_map(Canvas& canvas) const {
    const auto share_at = [&](double horizontal, double vertical) {
      const double value = panel_.map->value_at(panel_.horizontal.extent.at_share(horizontal),
                                                panel_.vertical.extent.at_share(vertical));
      return panel_.colours->share_of(value);
    };
    canvas.draw_pixels(area_, [&](double horizontal, double vertical) {
      const double share = share_at(horizontal, vertical);
      return std::isfinite(share) ? std::optional(colour_of(share)) : std::nullopt;
    });
    std::vector<double> levels;
    for (const Tick& tick : colour_ticks_) {
      if (tick.share > 0.01 && tick.share < 0.99) levels.push_back(tick.share);
    }
    canvas.draw_segments(contours(share_at, levels, area_), {{255, 255, 255}, 0.45, 0.65});
  }

  void draw_curves(Canvas& canvas) const {
    if (panel_.map) return;
    constexpr Pen faint{{228, 228, 228}, 0.4};
    for (const auto& [share, text] : vertical_ticks_)
      canvas.draw_line(area_.at(0, share), area_.at(1, share), faint);
    for (const auto& [share, text] : horizontal_ticks_) {
      if (!text.empty()) canvas.draw_line(area_.at(share, 0), area_.at(share, 1), faint);
    }
    canvas.draw_inside(area_, [&] {
      for (const Curve& curve : panel_.curves) {
        for (const std::vector<Spot>& piece : pieces_of(curve, panel_, area_))
          canvas.draw_line(piece, pen_of(curve));
      }
    });
  }

  void draw_rulers(Canvas& canvas) const {
    canvas.draw_outline(area_);
    const double below = area_.bottom() + tick_length + line_height / 2 + 1;
    for (const auto& [share, text] : horizontal_ticks_) {
      const Spot spot = area_.at(share, 0);
      canvas.draw_line(spot, {spot.x, spot.y + (text.empty() ? tick_length / 2 : tick_length)});
      canvas.write(text, {spot.x, below}, anchor::middle);
    }
    canvas.write(panel_.horizontal.label(), {area_.at(0.5, 0).x, below + line_height},
                 anchor::middle);
    for (const auto& [share, text] : vertical_ticks_) {
      const Spot spot = area_.at(0, share);
      canvas.draw_line(spot, {spot.x - tick_length, spot.y});
      canvas.write(text, {spot.x - tick_length - gap / 2, spot.y}, anchor::right);
    }
    canvas.write_upwards(panel_.vertical.label(),
                         {area_.left - left_ + gap + line_height / 2, area_.at(0, 0.5).y});
  }

  void draw_colour_bar(const Ruler& ruler, Canvas& canvas) const {
    const Area bar{area_.right() + bar_distance, area_.top, bar_width, area_.height};
    canvas.draw_pixels(bar,
                       [](double /*horizontal*/, double vertical) { return colour_of(vertical); });
    canvas.draw_outline(bar);
    for (const auto& [share, text] : colour_ticks_) {
      const Spot spot = bar.at(1, share);
      canvas.draw_line(spot, {spot.x + tick_length, spot.y});
      canvas.write(text, {spot.x + tick_length + gap / 2, spot.y}, anchor::left);
    }
    canvas.write_upwards(ruler.label(),
                         {area_.right() + right_ - gap - line_height / 2, bar.at(0, 0.5).y});
  }

  const Panel& panel_;
  Area area_;
  std::vector<Tick> horizontal_ticks_;
  std::vector<Tick> vertical_ticks_;
  std::vector<Tick> colour_ticks_;
  std::vector<Entry> legend_;
  double left_ = 0;  // the margins around the area
  double right_ = 0;
  double above_ = 0;
};

}  // namespace

// Those of Okabe and Ito, which the colour-blind can tell apart too.
Rgb colour_of_curve(std::size_t number) {
  constexpr auto colours = std::to_array<Rgb>({{0, 114, 178},
                                               {213, 94, 0},
                                               {0, 158, 115},
                                               {204, 121, 167},
                                               {230, 159, 0},
                                               {86, 180, 233},
                                               {0, 0, 0}});
  return colours[number % colours.size()];
}

bool is_picture(const std::filesystem::path& path) {
  return path.extension() == ".png" || path.extension() == ".svg";
}

void write_figure(const std::filesystem::path& path, std::span<const Panel> panels) {
  const std::size_t columns = panels.size() == 4 ? 2 : std::min<std::size_t>(panels.size(), 3);
  const std::size_t rows = (panels.size() + columns - 1) / columns;
  Canvas measure(path, 1, 1);
  std::vector<Layout> layouts;
  Spot size;  // of the box that each panel gets
  for (const Panel& panel : panels) {
    const Layout& layout = layouts.emplace_back(panel, measure);
    size = {std::max(size.x, std::ceil(layout.width())),
            std::max(size.y, std::ceil(layout.height()))};
  }
  const auto corner = [&](std::size_t column, std::size_t row) {
    return Spot{size.x * static_cast<double>(column), size.y * static_cast<double>(row)};
  };
  Canvas canvas(path, corner(columns, rows).x, corner(columns, rows).y);
  for (std::size_t index = 0; index < layouts.size(); ++index)
    layouts[index].draw(corner(index % columns, index / columns + 1), canvas);
  canvas.commit();
}

}  // namespace pdec
