// Machine code on disk, so that a program is compiled only once.
//
// Each file appears whole and has a checksum, so processes need no lock. Whatever goes wrong with
// the folder or a file only means compiling again.
#pragma once

#include <filesystem>

#include "compiler/codegen/machine_code.h"

namespace pdec {

class CodeCache : public ObjectCache {
 public:
  // Beyond either, the files that have not been used for longest are removed.
  struct Limits {
    std::size_t files;
    std::uintmax_t bytes;
  };

  // An empty path keeps nothing. `build` tells this compiler from others that use the folder.
  CodeCache(std::filesystem::path folder, std::string build, Limits limits)
      : folder_(std::move(folder)), build_(std::move(build)), limits_(limits) {}

  // In $XDG_CACHE_HOME/pdec, or else ~/.cache/pdec.
  static const CodeCache& of_user();

  std::optional<std::string> find(const std::string& hash) const override;
  void keep(const std::string& hash, std::string_view object) const override;

 private:
  bool is_private() const;
  void evict() const;

  std::filesystem::path folder_;
  std::string build_;
  Limits limits_;
};

}  // namespace pdec
