// fmt's compiled part, so that a built solver needs no libfmt. This file is compiled to keep its
// inline functions, and the linker drops those that are not used.
#define FMT_HEADER_ONLY
#include <fmt/format.h>
