// An axis of a figure, with round numbers along it.
#pragma once

#include "runner/plot/picture.h"

namespace pdec {

struct Tick {
  double share = 0;
  std::string text;  // none for a minor one
};

struct Ruler {
  std::string name;
  Extent extent;
  bool is_logarithmic = false;

  double share_of(double value) const;
  // At most `most` of them; but a logarithmic ruler has one for each digit of each decade.
  std::vector<Tick> ticks(int most) const;
  // With the power of ten that the ticks' texts leave out.
  std::string label() const;
};

}  // namespace pdec
