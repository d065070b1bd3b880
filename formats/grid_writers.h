// What `save` writes. None holds more than one time's values. Each throws a FileError.
#pragma once

#include <filesystem>

#include "formats/recording.h"

namespace pdec::formats {

void write_npy(const std::filesystem::path& path, const Recording& recording);
void write_npz(const std::filesystem::path& path, const Recording& recording);
void write_csv(const std::filesystem::path& path, const Recording& recording);

// A series becomes numbered files, and a .pvd file that lists them.
void write_vtr(const std::filesystem::path& path, const Recording& recording);

std::filesystem::path list_of_series(std::filesystem::path path);

// "u_0012.vtr"
std::filesystem::path numbered(const std::filesystem::path& path, std::size_t frame);

}  // namespace pdec::formats
