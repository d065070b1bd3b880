// The numbers of a program's files, and how generated code looks them up.
#pragma once

#include <span>
#include <vector>

#include "formats/gridded.h"
#include "runtime/abi.h"
#include "runtime/ranks/ranks.h"

namespace pdec::runtime {

// How many times finer than the program says a run is.
struct Refinement {
  std::int64_t in_space = 1;
  std::int64_t in_time = 1;
};

// What a descriptor leaves open.
struct Given {
  std::vector<double> parameters;  // what replaces each one's definition, or NaN
  std::vector<formats::SharedGridded> inputs;
  Refinement refinement;
  std::shared_ptr<Ranks> ranks = std::make_shared<Ranks>();  // as many as the code is cut for
  bool keeps_arrays_apart = false;  // in blocks of their own, so that a test can guard each one
};

// What a frame's `inputs` points to.
struct Lookups {
  const PdecDescriptor& descriptor;
  std::span<const formats::SharedGridded> inputs;
};

// A frame with what the `constants` kernel needs.
PdecFrame frame_of_constants(double* scalars, const Lookups& lookups);

// All scalars, with the constants computed.
std::vector<double> constants_of(const PdecDescriptor& descriptor, const Given& given);

// The shape that data must have, on the grid as the program states it.
formats::Shape needed_shape(const PdecInput& data, const PdecDescriptor& descriptor,
                            std::span<const double> scalars);

// The first data whose shape is not that of their axes, or null.
const PdecInput* misfit(const PdecDescriptor& descriptor, const Given& given);

// Puts the data on the refined grid: repeated between cells, and linear between nodes. Throws a
// Failure for a misfit.
Given fitted(const PdecDescriptor& descriptor, Given given);

}  // namespace pdec::runtime
