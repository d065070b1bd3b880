// Which of the runtime's tables of an axis holds each quantity of the grid.
#pragma once

#include "dsl/expr.h"
#include "runtime/abi.h"

namespace pdec {

inline PdecQuantity tabulated(Quantity quantity) {
  switch (quantity) {
    case Quantity::Index: return PDEC_INDEX;
    case Quantity::Position: return PDEC_POSITION;
    case Quantity::Face: return PDEC_FACE;
    case Quantity::Gap: return PDEC_GAP;
    case Quantity::Width: return PDEC_WIDTH;
    case Quantity::Shell: return PDEC_SHELL;
    case Quantity::Volume: break;
  }
  return PDEC_VOLUME;
}

}  // namespace pdec
