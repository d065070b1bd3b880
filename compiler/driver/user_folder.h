// Where pdec keeps a user's files, by the XDG Base Directory Specification.
#pragma once

#include <filesystem>

namespace pdec {

// "pdec" in the folder that `variable` names, or else in `below_home`, such as ".cache". It is
// empty if there is no home either.
std::filesystem::path user_folder(const char* variable, const char* below_home);

}  // namespace pdec
