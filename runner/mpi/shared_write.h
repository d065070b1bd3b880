// Lets all ranks write their parts of an array into one file, through MPI-IO.
#pragma once

#include "formats/pending_file.h"
#include "runtime/view_reader.h"

namespace pdec {

// Appends `count` values to a file that only the first rank has. `produce` hands this rank's part
// to its sink, in order. It throws FileErrors, which name `path`.
void append_together(formats::PendingFile* file, const std::filesystem::path& path,
                     std::int64_t count, runtime::Ranks& ranks,
                     const std::function<void(const runtime::PlacedSink&)>& produce);

}  // namespace pdec
