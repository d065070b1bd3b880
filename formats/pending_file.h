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

void make_folder(const std::filesystem::path& folder);

constexpr std::int64_t value_size = sizeof(double);

inline std::string_view bytes_of(std::span<const double> values) {
  return {reinterpret_cast<const char*>(values.data()), values.size_bytes()};
}

// It is written beside its place, and renamed into it by `commit`. Otherwise it is removed: on most
// file systems even if the process is killed, since it has no name until then.
class PendingFile {
 public:
  explicit PendingFile(std::filesystem::path path);
  ~PendingFile();
  PendingFile(const PendingFile&) = delete;
  PendingFile& operator=(const PendingFile&) = delete;

  std::int64_t size() const { return written_ + std::ssize(buffer_); }
  void write(std::string_view bytes);
  void overwrite(std::int64_t position, std::string_view bytes);
  void read(std::int64_t position, std::span<std::byte> bytes);

  // Leaves room at the end for other processes to fill, and returns the path by which they find it.
  std::filesystem::path leave_room(std::int64_t bytes);

  // Waits until the disk has it.
  void synchronize();
  void commit();

 private:
  void flush();
  void take_a_name();
  template <typename Make>
  void take_a_free_name(const Make& make);

  std::filesystem::path path_;
  std::filesystem::path temporary_;  // empty while it has no name
  int descriptor_ = -1;
  std::int64_t written_ = 0;
  std::string buffer_;
};

void write_file(const std::filesystem::path& path, std::string_view bytes);

}  // namespace pdec::formats
