// What `data`, `table` and `axis` read: .npy or CSV, as the file's first bytes say. Each throws a
// FileError.
#pragma once

#include <filesystem>

#include "formats/gridded.h"

namespace pdec::formats {

// A CSV file for more than two axes has a row for each point of the first, and so two axes here.
Gridded read_data(const std::filesystem::path& path, std::size_t axis_count,
                  Holding holding = Holding::Copied);

// They increase.
Gridded read_positions(const std::filesystem::path& path);

Gridded read_table(const std::filesystem::path& path, const std::string& name,
                   const std::vector<std::string>& arguments);

}  // namespace pdec::formats
