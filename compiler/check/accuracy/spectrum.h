// What a step does to waves of each length, beside what the equation does, with the coefficients
// frozen in the middle of the grid.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "compiler/check/subject.h"

namespace pdec::check {

struct Spectrum {
  std::string direction;            // "x", "x, y" where those are alike, or "diagonal"
  std::vector<double> wavenumbers;  // in radians from point to point
  // The step's largest factor. It has its sign if the factors of all waves are real.
  std::vector<double> factors;
  bool is_signed = true;
  // What a wave loses in a unit of time, beyond what a constant loses, over its wavenumber's
  // square.
  std::vector<double> diffusivities;
  // Both are empty for a steady problem.
  std::vector<double> exact_factors;
  std::vector<double> exact_diffusivities;
};

// It throws an Error if the step cannot be read.
std::vector<Spectrum> spectra_of(const Subject& subject);

}  // namespace pdec::check
