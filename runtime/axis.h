// An axis's points, faces and control volumes, tabulated some way past both ends.
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <vector>

#include "runtime/abi.h"

namespace pdec::runtime {

struct Range {
  std::int64_t begin = 0;
  std::int64_t end = 0;

  std::int64_t size() const { return end - begin; }
};

// One of `count` parts whose sizes differ by at most one. The longer ones come first.
inline Range part_of(Range whole, std::int64_t number, std::int64_t count) {
  const auto start = [&](std::int64_t part) {
    return whole.begin + part * (whole.size() / count) + std::min(part, whole.size() % count);
  };
  return {start(number), start(number + 1)};
}

// On a cycle.
inline std::int64_t wrapped(std::int64_t index, std::int64_t period) {
  return (index % period + period) % period;
}

// How many points an axis has, which is known before anything is allocated for it.
struct AxisSize {
  std::int64_t points = 0;
  Range unknowns;
};

// Each interval that the program states is cut into `refinement` pieces.
AxisSize size_of_axis(const PdecAxis& description, const double* scalars, std::int64_t refinement);

class Axis {
 public:
  // The frame must have its scalars and its inputs.
  Axis(const PdecAxis& description, const PdecFrame& frame, std::int64_t refinement);

  const char* name() const { return description_->name; }
  bool is_periodic() const { return description_->is_periodic != 0; }
  double from() const { return from_; }
  double to() const { return to_; }
  Range points() const { return {0, size_.points}; }
  Range unknowns() const { return size_.unknowns; }

  // Indexed by the number of a point, which may lie a little outside the axis.
  const double* table(PdecQuantity quantity) const { return tables_[quantity].data() + margin_; }
  double position(std::int64_t point) const { return table(PDEC_POSITION)[point]; }
  // With the areas of a radius.
  double volume(std::int64_t point) const { return table(PDEC_SHELL)[point]; }

 private:
  double* writable(PdecQuantity quantity) { return tables_[quantity].data() + margin_; }
  std::vector<double> place_marks(const PdecFrame& frame) const;
  void check_marks(std::vector<double>& marks) const;
  void tabulate_nodes(const std::vector<double>& nodes);
  void tabulate_cells(const std::vector<double>& faces);
  void continue_periodically();
  void continue_past_ends();
  void tabulate_shells();

  const PdecAxis* description_;
  AxisSize size_;
  double from_;
  double to_;
  std::int64_t margin_;
  std::array<std::vector<double>, PDEC_QUANTITY_COUNT> tables_;
};

}  // namespace pdec::runtime
