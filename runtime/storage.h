// All of a solver's memory, and the frame through which kernels find it.
//
// An array holds only unknowns. Its rows are padded with zeros, and a row of zeros separates its
// planes, so that a stencil reads zero beyond every end.
//
// If the grid is cut, arrays hold only this rank's slab, and the neighbours' nearest rows beside
// it. Points keep their numbers in the whole grid.
#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "runtime/abi.h"
#include "runtime/axis.h"
#include "runtime/block.h"
#include "runtime/box.h"
#include "runtime/inputs.h"

namespace pdec::runtime {

inline bool has_axis(std::uint32_t axes, int axis) { return ((axes >> axis) & 1U) != 0; }

// What looks at the whole grid must be done by all ranks together.
enum class Within { Grid, OwnSlab };

class Storage {
 public:
  // Computes the constants, and builds the grid. No kernel may run unless the data are `fitted`.
  Storage(const PdecDescriptor& descriptor, Given given)
      : Storage(descriptor, std::move(given), Contents::All) {}
  Storage(const Storage&) = delete;
  Storage& operator=(const Storage&) = delete;

  // The whole grid as one rank would have it, with the scalars as they are now, but without fields
  // and tables. Its rows take the weights of a matrix that reads no field.
  std::unique_ptr<Storage> outline() const;

  const PdecDescriptor& descriptor() const { return descriptor_; }
  const Given& given() const { return given_; }
  const PdecFrame& frame() const { return frame_; }
  const std::vector<Axis>& axes() const { return axes_; }
  int axis_count() const { return descriptor_.axis_count; }
  std::span<const PdecField> fields() const {
    return {descriptor_.fields, static_cast<std::size_t>(descriptor_.field_count)};
  }

  double& scalar(int id) { return scalars_[id]; }
  double scalar(int id) const { return scalars_[id]; }
  const double* array(int id) const { return arrays_[id]; }
  const double* address(int id, const Point& point) const {
    return arrays_[id] + offset(id, point);
  }
  double* address(int id, const Point& point) { return arrays_[id] + offset(id, point); }
  double value(int id, const Point& point) const { return *address(id, point); }
  void swap_arrays(int first, int second) { std::swap(arrays_[first], arrays_[second]); }
  void copy_grid(int from, int to) { copy_grid(*this, from, to); }
  void copy_grid(const Storage& source, int from, int to);
  void move_halfway(int grid, int towards);

  // What a kernel does after writing a grid: a periodic row is continued past its ends.
  void wrap_rows(int grid);

  std::int64_t stride(std::uint32_t axes, int axis) const {
    return strides_[std::size_t{PDEC_MAX_AXES} * axes + axis];
  }

  Ranks& ranks() const { return *given_.ranks; }
  bool is_cut() const { return cut_axis_ != PDEC_NONE; }
  int cut_axis() const { return cut_axis_; }
  std::optional<int> neighbour(int direction) const;  // 1 or -1
  // A fixed end node goes with the slab beside it.
  int owner_of(const Point& point) const;
  bool owns(const Point& point) const { return !is_cut() || owner_of(point) == ranks().rank(); }
  PdecBox own_part(PdecBox box) const;

  // This rank's unknowns along `axes`, and one point along the others.
  PdecBox unknowns(std::uint32_t axes) const;
  // Along one axis: all points but the end nodes that are fixed, given as sets of axes.
  Range points_between(std::span<const std::uint32_t, 2> fixed_ends, int axis) const;
  PdecBox unknowns_of(const PdecField& field) const;  // in the whole grid, as are all points
  PdecBox all_points() const { return unknowns_of({}); }
  PdecBox all_unknowns() const { return unknowns((1U << axis_count()) - 1); }

 private:
  enum class Contents { All, Outline };

  Storage(const PdecDescriptor& descriptor, Given given, Contents contents);

  // In doubles. The first unknown is `margin` after the start.
  struct Extent {
    double margin = 0;
    double size = 0;
  };

  std::int64_t offset(int id, const Point& point) const;
  Extent lay_out(std::uint32_t axes, const std::vector<AxisSize>& sizes);
  void allocate_arrays(const std::vector<AxisSize>& sizes, Contents contents);
  std::vector<double*> allocate(const std::vector<double>& lengths);
  void describe_axes();

  const PdecDescriptor& descriptor_;
  Given given_;
  int cut_axis_;
  Range slab_;
  Lookups lookups_{descriptor_, given_.inputs};
  std::vector<double> scalars_;
  std::vector<double*> arrays_;
  std::vector<std::int64_t> strides_;
  std::vector<Axis> axes_;
  std::vector<Block> memory_;  // one, unless arrays are kept apart
  PdecFrame frame_{};
};

}  // namespace pdec::runtime
