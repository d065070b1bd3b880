// The values of expressions on the grid, as writers and plots take them.
#pragma once

#include "formats/recording.h"
#include "runner/plot/picture.h"
#include "runtime/solver.h"

namespace pdec {

// Of one `save` or `plot`. They have the same axes.
std::vector<const PdecOutput*> views_of_file(int file, const runtime::Solver& solver);

// Of one frame of a view.
formats::Shape shape_of_view(const PdecOutput& view, const runtime::Solver& solver);

// It reads the solver's state as that is when it is asked. Reading may throw a Failure.
formats::Recording live_recording(int file, runtime::Solver& solver);

// Of the file's first view.
Picture picture_of(int file, runtime::Solver& solver);

}  // namespace pdec
