// NumPy's .npy format.
#pragma once

#include "formats/gridded.h"
#include "formats/input_file.h"

namespace pdec::formats {

bool is_npy(const InputFile& file);

// Of any real type, byte order and memory order. Only this machine's doubles, with the first axis
// slowest, can be mapped. Throws a FileError.
Gridded read_npy(const InputFile& file, Holding holding = Holding::Copied);

// What comes before an array of this machine's doubles, the first axis slowest.
std::string npy_header(const Shape& shape);

}  // namespace pdec::formats
