// The picture of `pdec check --plot`.
#pragma once

#include <filesystem>

#include "compiler/check/subject.h"

namespace pdec {

void write_check_plot(const std::filesystem::path& path, const check::Subject& subject);

}  // namespace pdec
