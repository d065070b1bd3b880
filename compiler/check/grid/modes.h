// The grid's Fourier modes, where they are eigenvectors of every operator.
//
// That takes constant coefficients. Along an axis with ends it also takes a symmetric stencil, and
// ends that act as mirrors: the modes there are sines and cosines.
#pragma once

#include <optional>
#include <vector>

#include "compiler/check/grid/local_stencil.h"

namespace pdec::check {

class Modes {
 public:
  // The rows are compared at the selected points, so only a whole selection gives certainty.
  static std::optional<Modes> of(Operators& operators);

  std::int64_t count() const;
  Wave wave(std::int64_t index) const;
  // All if there are no more than `most`; otherwise those nearest to the test waves.
  std::vector<Wave> some(int most) const;
  Symbols symbols(const Wave& wave) const { return stencil_.symbols(wave); }

 private:
  Modes(const Selection& selection, LocalStencil stencil)
      : selection_(&selection), stencil_(std::move(stencil)) {}

  const Selection* selection_;
  LocalStencil stencil_;
  std::vector<std::vector<double>> wavenumbers_;  // along each axis, ascending
};

}  // namespace pdec::check
