#include "formats/pending_file.h"

#include <fcntl.h>
#include <fmt/core.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <system_error>
#include <utility>

namespace pdec::formats {

namespace fs = std::filesystem;

FileError write_failure(const fs::path& path, int error_number) {
  return FileError(fmt::format("cannot write '{}': {}", path.string(),
                               std::generic_category().message(error_number)));
}

void make_folder_of(const fs::path& path) {
  std::error_code code;
  if (path.has_parent_path()) fs::create_directories(path.parent_path(), code);
  if (code) throw write_failure(path, code.value());
}

// A link stays a link, and a device or a pipe is not replaced by a file.
PendingFile::PendingFile(fs::path path) : path_(std::move(path)) {
  std::error_code ignored;
  if (fs::is_symlink(path_, ignored) && fs::exists(path_, ignored))
    path_ = fs::canonical(path_, ignored);
  struct stat old{};
  const bool exists = stat(path_.c_str(), &old) == 0;
  if (exists && S_ISDIR(old.st_mode)) throw write_failure(path_, EISDIR);
  if (exists && !S_ISREG(old.st_mode))
    throw FileError(fmt::format("cannot write '{}': it is no plain file", path_.string()));
  if (exists ? access(path_.c_str(), W_OK) != 0 : errno != ENOENT)
    throw write_failure(path_, errno);
  for (int attempt = 0; descriptor_ < 0; ++attempt) {
    temporary_ = path_.parent_path() / fmt::format(".pdec-{}-{}.part", getpid(), attempt);
    descriptor_ = open(temporary_.c_str(), O_RDWR | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
    if (descriptor_ < 0 && errno != EEXIST) throw write_failure(path_, errno);
  }
  if (exists) fchmod(descriptor_, old.st_mode & 0777);
}

PendingFile::~PendingFile() {
  if (descriptor_ >= 0) close(descriptor_);
  if (!temporary_.empty()) unlink(temporary_.c_str());
}

void PendingFile::write(std::string_view bytes) {
  constexpr std::size_t buffer_size = 1 << 18;
  buffer_ += bytes;
  if (buffer_.size() >= buffer_size) flush();
}

void PendingFile::flush() {
  for (std::string_view rest = buffer_; !rest.empty();) {
    const ssize_t count = ::write(descriptor_, rest.data(), rest.size());
    if (count < 0 && errno != EINTR) throw write_failure(path_, errno);
    if (count > 0) rest.remove_prefix(count);
  }
  written_ += std::ssize(buffer_);
  buffer_.clear();
}

void PendingFile::commit() {
  flush();
  if (close(std::exchange(descriptor_, -1)) != 0 ||
      rename(temporary_.c_str(), path_.c_str()) != 0) {
    throw write_failure(path_, errno);
  }
  temporary_.clear();
}

void write_file(const fs::path& path, std::string_view bytes) {
  PendingFile file(path);
  file.write(bytes);
  file.commit();
}

}  // namespace pdec::formats
