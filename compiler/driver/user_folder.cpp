#include "compiler/driver/user_folder.h"

#include <cstdlib>

namespace pdec {
namespace {

namespace fs = std::filesystem;

// The specification says to ignore a relative path.
fs::path path_in(const char* variable) {
  const char* value = std::getenv(variable);
  return value != nullptr && fs::path(value).is_absolute() ? fs::path(value) : fs::path();
}

}  // namespace

fs::path user_folder(const char* variable, const char* below_home) {
  if (const fs::path named = path_in(variable); !named.empty()) return named / "pdec";
  const fs::path home = path_in("HOME");
  return home.empty() ? home : home / below_home / "pdec";
}

}  // namespace pdec
