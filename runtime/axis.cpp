#include "runtime/axis.h"

#include <fmt/core.h>

#include <cmath>
#include <numbers>
#include <span>

#include "runtime/failure.h"
#include "runtime/inputs.h"

namespace pdec::runtime {
namespace {

std::vector<double> evenly_spaced(double from, double to, std::int64_t count) {
  std::vector<double> marks(count);
  const auto intervals = static_cast<double>(count - 1);
  for (std::int64_t index = 0; index < count; ++index) {
    const auto i = static_cast<double>(index);
    marks[index] = (from * (intervals - i) + to * i) / intervals;
  }
  return marks;
}

std::vector<double> clustered(double from, double to, std::int64_t count, double centre,
                              double width) {
  std::vector<double> marks =
      evenly_spaced(std::asinh((from - centre) / width), std::asinh((to - centre) / width), count);
  for (double& mark : marks) mark = centre + width * std::sinh(mark);
  return marks;
}

std::vector<double> subdivided(std::span<const double> listed, std::int64_t count) {
  const std::int64_t pieces = (count - 1) / (std::ssize(listed) - 1);
  std::vector<double> marks = {listed.front()};
  for (const double next : listed.subspan(1)) {
    const std::vector<double> between = evenly_spaced(marks.back(), next, pieces + 1);
    marks.insert(marks.end(), between.begin() + 1, between.end() - 1);
    marks.push_back(next);
  }
  return marks;
}

}  // namespace

AxisSize size_of_axis(const PdecAxis& description, const double* scalars, std::int64_t refinement) {
  const bool has_cells = description.has_cells != 0;
  const std::string what =
      fmt::format("the number of {} of '{}'", has_cells ? "cells" : "nodes", description.name);

  const std::int64_t stated =
      checked_count(scalars[description.count_id], has_cells ? 1 : 2, what, description.count_site);
  const int last_node = has_cells || description.is_periodic != 0 ? 0 : 1;
  const std::int64_t points = (stated - last_node) * refinement + last_node;
  return {points, {description.is_fixed[0], points - description.is_fixed[1]}};
}

Axis::Axis(const PdecAxis& description, const PdecFrame& frame, std::int64_t refinement)
    : description_(&description),
      size_(size_of_axis(description, frame.scalars, refinement)),
      from_(frame.scalars[description.from_id]),
      to_(frame.scalars[description.to_id]),
      margin_(description.reach + description.halo + 2 * PDEC_MOST_LINES) {
  check_interval(from_, to_, name(), description.site);
  for (std::vector<double>& table : tables_) table.resize(size_.points + 2 * margin_);
  std::vector<double> marks = place_marks(frame);
  check_marks(marks);
  if (description.has_cells != 0) {
    tabulate_cells(marks);
  } else {
    tabulate_nodes(marks);
  }
  if (is_periodic()) {
    continue_periodically();
  } else {
    continue_past_ends();
  }
  tabulate_shells();
  for (std::int64_t point = -margin_; point < size_.points + margin_; ++point) {
    writable(PDEC_INDEX)[point] = static_cast<double>(point);
  }
}

// The nodes or the faces, from one end to the other.
std::vector<double> Axis::place_marks(const PdecFrame& frame) const {
  const std::int64_t count = size_.points + (description_->has_cells != 0 || is_periodic() ? 1 : 0);
  if (description_->spacing == PDEC_EVEN) return evenly_spaced(from_, to_, count);
  if (description_->input != PDEC_NONE) {
    return subdivided(
        static_cast<const Lookups*>(frame.inputs)->inputs[description_->input]->values, count);
  }
  double* shape = frame.scalars + description_->shape_id;
  if (description_->spacing == PDEC_LISTED) {
    return subdivided(std::span(shape, description_->shape_count), count);
  }
  if (description_->spacing == PDEC_CLUSTERED) {
    if (shape[1] > 0) return clustered(from_, to_, count, shape[0], shape[1]);
    throw Failure(Failure::Kind::BadProgram, description_->site,
                  fmt::format("the width of a cluster must be positive, but is {}", shape[1]));
  }
  std::vector<double> marks = evenly_spaced(from_, to_, count);
  for (double& mark : marks) {
    shape[0] = mark;
    description_->map(&frame, nullptr, nullptr);
    mark = shape[1];
  }
  return marks;
}

// Also puts the ends exactly where they belong.
void Axis::check_marks(std::vector<double>& marks) const {
  const double tolerance = 1e-9 * (to_ - from_);
  const bool keeps_ends =
      std::abs(marks.front() - from_) <= tolerance && std::abs(marks.back() - to_) <= tolerance;
  if (description_->spacing == PDEC_MAPPED && !keeps_ends) {
    throw Failure(
        Failure::Kind::BadProgram, description_->site,
        fmt::format("the map of '{}' must keep its ends {} and {}, but takes them to {} and {}",
                    name(), from_, to_, marks.front(), marks.back()));
  }
  marks.front() = from_;
  marks.back() = to_;
  for (std::size_t index = 1; index < marks.size(); ++index) {
    if (marks[index] > marks[index - 1]) continue;
    throw Failure(Failure::Kind::BadProgram, description_->site,
                  fmt::format("the positions on '{}' must increase, but {} follows {}", name(),
                              marks[index], marks[index - 1]));
  }
}

void Axis::tabulate_nodes(const std::vector<double>& nodes) {
  const std::int64_t count = size_.points;
  const auto last = std::ssize(nodes) - 1;
  double* gap = writable(PDEC_GAP);
  for (std::int64_t node = 1; node <= last; ++node) gap[node] = nodes[node] - nodes[node - 1];
  gap[0] = is_periodic() ? gap[last] : gap[1];
  if (!is_periodic()) gap[count] = gap[last];

  for (std::int64_t node = 0; node < count; ++node) {
    writable(PDEC_POSITION)[node] = nodes[node];
    writable(PDEC_WIDTH)[node] = writable(PDEC_VOLUME)[node] = (gap[node] + gap[node + 1]) / 2;
    if (node > 0) writable(PDEC_FACE)[node] = (nodes[node - 1] + nodes[node]) / 2;
  }
  if (is_periodic()) {
    writable(PDEC_FACE)[0] = (nodes[last - 1] + nodes[last]) / 2;
    return;
  }
  writable(PDEC_FACE)[0] = from_;
  writable(PDEC_FACE)[count] = to_;
  writable(PDEC_VOLUME)[0] /= 2;
  writable(PDEC_VOLUME)[last] /= 2;
}

void Axis::tabulate_cells(const std::vector<double>& faces) {
  const std::int64_t count = size_.points;
  double* width = writable(PDEC_WIDTH);
  double* gap = writable(PDEC_GAP);
  for (std::int64_t cell = 0; cell < count; ++cell) {
    writable(PDEC_POSITION)[cell] = (faces[cell] + faces[cell + 1]) / 2;
    writable(PDEC_FACE)[cell] = faces[cell];
    writable(PDEC_VOLUME)[cell] = width[cell] = faces[cell + 1] - faces[cell];
    if (cell > 0) gap[cell] = (width[cell - 1] + width[cell]) / 2;
  }
  writable(PDEC_FACE)[count] = to_;
  gap[0] = is_periodic() ? (width[count - 1] + width[0]) / 2 : width[0];
  gap[count] = width[count - 1];
}

// The difference of two powers is taken in factors, which keeps a thin shell's digits.
void Axis::tabulate_shells() {
  tables_[PDEC_SHELL] = tables_[PDEC_VOLUME];
  if (description_->radial_power == 0) return;
  for (std::int64_t point = 0; point < size_.points; ++point) {
    const double inner = table(PDEC_FACE)[point];
    const double outer = table(PDEC_FACE)[point + 1];
    const double mean_area = description_->radial_power == 1
                                 ? inner + outer
                                 : 4.0 / 3 * (inner * inner + inner * outer + outer * outer);
    writable(PDEC_SHELL)[point] *= std::numbers::pi * mean_area;
  }
}

// Formulas see coordinates wrapped into [from, to).
void Axis::continue_periodically() {
  const std::int64_t count = size_.points;
  for (int quantity = 0; quantity < PDEC_QUANTITY_COUNT; ++quantity) {
    double* values = writable(static_cast<PdecQuantity>(quantity));
    for (std::int64_t distance = 0; distance < margin_; ++distance) {
      values[count + distance] = values[distance];
      values[-1 - distance] = values[count - 1 - distance];
    }
  }
}

// The first point past an end is the ghost, at the mirrored position.
void Axis::continue_past_ends() {
  const std::int64_t last = size_.points - 1;
  const double below = table(PDEC_GAP)[0];
  const double above = table(PDEC_GAP)[last + 1];
  const auto set = [&](std::int64_t point, double position, double gap) {
    writable(PDEC_POSITION)[point] = position;
    writable(PDEC_GAP)[point] = writable(PDEC_WIDTH)[point] = writable(PDEC_VOLUME)[point] = gap;
    if (point != last + 1) writable(PDEC_FACE)[point] = position - gap / 2;
  };
  for (std::int64_t distance = 1; distance <= margin_; ++distance) {
    set(-distance, position(0) - static_cast<double>(distance) * below, below);
    set(last + distance, position(last) + static_cast<double>(distance) * above, above);
  }
}

}  // namespace pdec::runtime
