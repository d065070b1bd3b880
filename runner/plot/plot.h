// What the statement `plot` draws.
#pragma once

#include "runner/plot/figure.h"

namespace pdec {

struct Caption {
  std::string slice;                                     // "z = 0.5"
  std::optional<std::pair<std::string, double>> moment;  // of a recording that is no series
};

// A series of curves is one picture, and a series of maps is numbered pictures with the same
// colours. It throws a FileError.
void write_plot(const std::filesystem::path& path, const formats::Recording& recording,
                const Caption& caption);

}  // namespace pdec
