// Writing that leaves either the old file or the whole new one. All of it throws FileErrors.
#pragma once

#include <cstdint>
#include <filesystem>
#include <span>
#include <string>
#include <string_view>

#include "formats/file_error.h"

namespace pdec::formats {

FileError write_failure(const std::filesystem::path& path, int error_number);

void make_folder_of(const std::filesystem::path& path);

// It is written beside its place, and renamed into it by `commit`. Otherwise it is removed.
class PendingFile {
 public:
  explicit PendingFile(std::filesystem::path path);
  ~PendingFile();
  PendingFile(const PendingFile&) = delete;
  PendingFile& operator=(const PendingFile&) = delete;

  std::int64_t size() const { return written_ + std::ssize(buffer_); }
  void write(std::string_view bytes);
  void commit();

 private:
  void flush();

  std::filesystem::path path_;
  std::filesystem::path temporary_;
  int descriptor_ = -1;
  std::int64_t written_ = 0;
  std::string buffer_;
};

void write_file(const std::filesystem::path& path, std::string_view bytes);

}  // namespace pdec::formats
