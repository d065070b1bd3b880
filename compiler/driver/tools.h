// Starts the system's linker and its kin.
#pragma once

#include <filesystem>
#include <string>
#include <vector>

namespace pdec {

// The words go to the program as they are, through no shell. It works in `folder`. Throws an Error
// with its messages if it fails, and Interrupted if an Interruption has caught a signal.
void run_tool(const std::vector<std::string>& words, const std::filesystem::path& folder);

}  // namespace pdec
