// How much memory a run may take.
#pragma once

#include <string_view>

namespace pdec::runtime {

// Throws a Failure unless the machine, its control group and the limits of the process allow so
// many more bytes, for each of so many processes. `what` is "this grid".
void check_memory(double bytes, std::string_view what, int site, int processes = 1);

}  // namespace pdec::runtime
