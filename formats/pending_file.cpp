#include "formats/pending_file.h"

#include <fcntl.h>
#include <fmt/core.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <system_error>
#include <utility>

#include "formats/input_file.h"

namespace pdec::formats {

namespace fs = std::filesystem;

namespace {

void write_fully(int descriptor, std::int64_t position, std::string_view bytes,
                 const fs::path& path) {
  while (!bytes.empty()) {
    const ssize_t count = pwrite(descriptor, bytes.data(), bytes.size(), position);
    if (count < 0 && errno == EINTR) continue;
    if (count < 0) throw write_failure(path, errno);
    bytes.remove_prefix(count);
    position += count;
  }
}

}  // namespace

FileError write_failure(const fs::path& path, int error_number) {
  return FileError(fmt::format("cannot write '{}': {}", path.string(),
                               std::generic_category().message(error_number)));
}

void make_folder(const fs::path& folder) {
  std::error_code code;
  if (!folder.empty()) fs::create_directories(folder, code);
  if (code) throw write_failure(folder, code.value());
}

// `make` returns whether it has made a file of that name.
template <typename Make>
void PendingFile::take_a_free_name(const Make& make) {
  for (int attempt = 0; temporary_.empty(); ++attempt) {
    const fs::path name = path_.parent_path() / fmt::format(".pdec-{}-{}.part", getpid(), attempt);
    if (make(name.c_str())) {
      temporary_ = name;
    } else if (errno != EEXIST) {
      throw write_failure(path_, errno);
    }
  }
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
  const fs::path folder = path_.has_parent_path() ? path_.parent_path() : ".";
  if (access("/proc/self/fd", X_OK) == 0)
    descriptor_ = open(folder.c_str(), O_RDWR | O_TMPFILE | O_CLOEXEC, 0666);
  if (descriptor_ < 0) {
    take_a_free_name([&](const char* name) {
      descriptor_ = open(name, O_RDWR | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
      return descriptor_ >= 0;
    });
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
  write_fully(descriptor_, written_, buffer_, path_);
  written_ = size();
  buffer_.clear();
}

void PendingFile::overwrite(std::int64_t position, std::string_view bytes) {
  flush();
  write_fully(descriptor_, position, bytes, path_);
}

void PendingFile::read(std::int64_t position, std::span<std::byte> bytes) {
  flush();
  if (const int code = read_fully(descriptor_, position, bytes); code != 0)
    throw write_failure(path_, code);
}

void PendingFile::synchronize() {
  flush();
  if (fsync(descriptor_) != 0 && errno != EINVAL) throw write_failure(path_, errno);
}

fs::path PendingFile::leave_room(std::int64_t bytes) {
  flush();
  take_a_name();
  written_ += bytes;
  if (ftruncate(descriptor_, written_) != 0) throw write_failure(path_, errno);
  return fs::absolute(temporary_);
}

void PendingFile::take_a_name() {
  const std::string own = fmt::format("/proc/self/fd/{}", descriptor_);
  take_a_free_name([&](const char* name) {
    return linkat(AT_FDCWD, own.c_str(), AT_FDCWD, name, AT_SYMLINK_FOLLOW) == 0;
  });
}

void PendingFile::commit() {
  flush();
  take_a_name();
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
