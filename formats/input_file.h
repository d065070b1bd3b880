// A plain file to read. All of it throws FileErrors.
#pragma once

#include <cstdint>
#include <filesystem>
#include <memory>
#include <span>
#include <string>

#include "formats/file_error.h"

namespace pdec::formats {

// A failure whose message names the file.
FileError read_failure(const std::filesystem::path& path, const std::string& cause,
                       std::string help = {});

class InputFile {
 public:
  explicit InputFile(std::filesystem::path path);
  ~InputFile();
  InputFile(const InputFile&) = delete;
  InputFile& operator=(const InputFile&) = delete;

  const std::filesystem::path& path() const { return path_; }
  std::int64_t size() const { return size_; }

  void read(std::int64_t position, std::span<std::byte> bytes) const;
  std::string text(std::int64_t position, std::int64_t count) const;
  // All of it, for as long as the result lives.
  std::shared_ptr<const char> mapped() const;

 private:
  std::filesystem::path path_;
  int descriptor_;
  std::int64_t size_ = 0;
};

// Returns 0, or an error number. The end of the file is ENODATA.
int read_fully(int descriptor, std::int64_t position, std::span<std::byte> bytes);

}  // namespace pdec::formats
