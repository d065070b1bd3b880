#include "runner/plot/plot.h"

#include <fmt/core.h>

#include "formats/grid_writers.h"

namespace pdec {
namespace {

using formats::NamedAxis;
using formats::Recording;

Ruler ruler_of(const NamedAxis& axis) { return {axis.name, Extent{axis.from, axis.to}.drawable()}; }

std::string title_of(const Caption& caption) {
  if (!caption.moment) return caption.slice;
  const auto& [name, time] = *caption.moment;
  return fmt::format("{}{}{} = {:g}", caption.slice, caption.slice.empty() ? "" : ", ", name, time);
}

void fit_to_curves(Panel& panel) {
  constexpr double room = 0.04;
  Extent values;
  for (const Curve& curve : panel.curves) values.include(curve.values);
  values = values.drawable();
  const Extent wider{values.at_share(-room), values.at_share(1 + room)};
  panel.vertical.extent = std::isfinite(wider.low) && std::isfinite(wider.high) ? wider : values;
}

// A curve for each name, along the axis or else in time.
Panel curves_of(const Recording& recording, const std::string& title) {
  const NamedAxis& along = recording.axes.empty() ? recording.time.value() : recording.axes.front();
  Panel panel{.title = title, .horizontal = ruler_of(along)};
  for (std::size_t name = 0; name < recording.names.size(); ++name) {
    Curve& curve = panel.curves.emplace_back(
        Curve{recording.names[name], along.positions, {}, colour_of_curve(name)});
    for (std::size_t frame = 0; frame < recording.frame_count(); ++frame) {
      std::ranges::copy(recording.values(frame, name), std::back_inserter(curve.values));
    }
  }
  if (panel.curves.size() == 1) std::swap(panel.vertical.name, panel.curves.front().name);
  fit_to_curves(panel);
  return panel;
}

// Of a long series, the first frame, the last, and some at even distances between them.
Panel family_of(const Recording& recording, std::size_t name, const std::string& title) {
  constexpr std::size_t most_curves = 41;
  const NamedAxis& time = recording.time.value();
  const NamedAxis& axis = recording.axes.front();
  const Ruler colours = ruler_of(time);
  Panel panel{title, ruler_of(axis), {recording.names[name]}, colours};
  const std::size_t last = recording.frame_count() - 1;
  const std::size_t distance =
      std::max<std::size_t>(1, (last + most_curves - 2) / (most_curves - 1));
  for (std::size_t frame = 0; frame <= last; ++frame) {
    if (frame % distance != 0 && frame != last) continue;
    panel.curves.push_back({"", axis.positions, recording.values(frame, name),
                            colour_of(colours.share_of(time.positions[frame]))});
  }
  fit_to_curves(panel);
  return panel;
}

Panel empty_map_of(const Recording& recording, std::size_t name) {
  Extent values;
  for (std::size_t frame = 0; frame < recording.frame_count(); ++frame) {
    recording.read(frame, name, [&](std::span<const double> piece) { values.include(piece); });
  }
  return {"", ruler_of(recording.axes[0]), ruler_of(recording.axes[1]),
          Ruler{recording.names[name], values.drawable()}};
}

void write_maps(const std::filesystem::path& path, const Recording& recording, Caption caption) {
  std::vector<Panel> panels(recording.names.size());
  for (std::size_t name = 0; name < panels.size(); ++name)
    panels[name] = empty_map_of(recording, name);
  for (std::size_t frame = 0; frame < recording.frame_count(); ++frame) {
    if (recording.time) caption.moment = {recording.time->name, recording.time->positions[frame]};
    for (std::size_t name = 0; name < panels.size(); ++name) {
      panels[name].title = title_of(caption);
      panels[name].map = {recording.names[name], recording.axes, recording.values(frame, name)};
    }
    write_figure(recording.time ? formats::numbered(path, frame) : path, panels);
  }
}

}  // namespace

void write_plot(const std::filesystem::path& path, const Recording& recording,
                const Caption& caption) {
  if (recording.axes.size() == 2) return write_maps(path, recording, caption);
  std::vector<Panel> panels;
  if (recording.axes.empty() || !recording.time) {
    panels.push_back(curves_of(recording, recording.time ? caption.slice : title_of(caption)));
  } else {
    for (std::size_t name = 0; name < recording.names.size(); ++name)
      panels.push_back(family_of(recording, name, caption.slice));
  }
  write_figure(path, panels);
}

}  // namespace pdec
