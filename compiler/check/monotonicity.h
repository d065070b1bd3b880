// Whether non-negative values stay so.
#pragma once

#include <optional>

#include "compiler/check/examination.h"

namespace pdec::check {

struct Monotonicity {
  Finding finding;
  // The step up to which it is proved; 0 if no short step will do. Nothing if no limit is known.
  std::optional<double> dt_max;
};

Monotonicity monotonicity(Examination& examination);

}  // namespace pdec::check
