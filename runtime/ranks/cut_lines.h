// The lines along the cut axis, numbered with the first axis slowest, and arrays that have a value
// for each. An array may lack some of their axes, and is then repeated along them.
#pragma once

#include "runtime/numbering.h"

namespace pdec::runtime {

class CutLines {
 public:
  // Lines are told apart only along `axes`, which do not hold the cut one.
  CutLines(Storage& storage, std::uint32_t axes);

  std::int64_t count() const { return numbering_.size(); }

  void append(int array, Range lines, std::vector<double>& values) const;
  // Returns where it has stopped reading.
  const double* fill(int array, Range lines, const double* values) const;

 private:
  // Calls `visit` with each run of lines: its first value, whether the array varies along it,
  // and its length.
  template <typename Visit>
  void for_each_run(int array, Range lines, const Visit& visit) const;

  Storage& storage_;
  Numbering numbering_;
  int fastest_;  // the last of the axes, if there is any
};

}  // namespace pdec::runtime
