// The three kinds of kernel.
#pragma once

#include "compiler/codegen/kernel_frame.h"
#include "compiler/codegen/module.h"
#include "compiler/codegen/target.h"

namespace pdec {

// A formula, or one lowered leg of a sweep: vectors run along the contiguous axis, unless that is
// the sweep's.
void emit_row_kernel(KernelFrame& frame, const Kernel& kernel, Heat heat);

// A sweep along the contiguous axis: each lane follows a line of its own, or a block of a folded
// one.
void emit_line_kernel(KernelFrame& frame, const Kernel& kernel, const Target& target);

// The levels of cyclic reduction.
void emit_level_kernel(KernelFrame& frame, const Kernel& kernel);

// The width of a kernel's vectors, which is 1 where there is nothing to put in the lanes.
int vector_width_of(const Kernel& kernel, const Target& target);

// The doubles that a kernel keeps between its legs, for each point of a line.
int scratch_of(const Kernel& kernel, const Target& target);

}  // namespace pdec
