// The language's functions as instructions, or as calls of libm and its vector library, libmvec.
#pragma once

#include "compiler/codegen/emitter.h"
#include "dsl/functions.h"

namespace pdec {

// `frame` is the kernel's PdecFrame, which supplies what libm lacks.
Vec emit_call(Emitter& emit, Function function, std::vector<Vec> arguments, Pointer frame);

Vec emit_whole_power(Emitter& emit, Vec base, int exponent);

// The runtime looks up all lanes in one call.
Vec emit_lookup(Emitter& emit, int input, unsigned slopes, const std::vector<Vec>& arguments,
                Pointer frame);

}  // namespace pdec
