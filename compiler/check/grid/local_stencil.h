// The operators' rows at one point, as if they held everywhere, and what they do to a wave.
#pragma once

#include <string>
#include <vector>

#include "compiler/check/grid/operators.h"
#include "compiler/check/step/amplification.h"

namespace pdec::check {

// Radians from one point to the next, in [-pi, pi].
using Wave = PerAxis<double>;

// "a wave of 2 points along x and 7.3 along y"
std::string wave_text(const Wave& wave, const Subject& subject);

// The same ones on every call: the finest, those along the diagonals, and others of all lengths.
std::vector<Wave> test_waves(const Selection& selection, int count);

class LocalStencil {
 public:
  struct Entry {
    int op;
    FieldId row;
    Reach reach;
    double weight;
  };

  LocalStencil(Operators& operators, const Place& place, double time);

  const std::vector<Entry>& entries() const { return entries_; }
  bool is_like(const LocalStencil& other) const;  // to rounding
  double size() const;                            // of all its parts' weights together
  bool is_finite() const;

  Symbols symbols(const Wave& wave) const;

 private:
  const Selection* selection_;
  Symbols blank_;
  std::vector<Entry> entries_;
};

}  // namespace pdec::check
