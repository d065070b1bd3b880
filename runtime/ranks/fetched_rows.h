// A reading's values at points that any rank may own, for an `at` whose position varies.
#pragma once

#include <functional>

#include "runtime/numbering.h"

namespace pdec::runtime {

class FetchedRows {
 public:
  // `points` are all at which the reading has a value.
  FetchedRows(const Storage& storage, const PdecBox& points);

  void want(const Point& point);

  // Appends the values in a box of this rank's own points, the first axis slowest.
  using Sampler = std::function<void(const PdecBox&, std::vector<double>&)>;
  // All ranks must call it. Each gets, of each slab, the rows from the first that it wants to the
  // last.
  void fetch(const Sampler& sample);

  double value(const Point& point) const;

 private:
  PdecBox box_of(Range rows) const;

  const Storage& storage_;
  PdecBox points_;
  int axis_;
  // By owner.
  std::vector<Range> wanted_;
  std::vector<Numbering> numberings_;
  std::vector<Message> fetched_;
};

}  // namespace pdec::runtime
