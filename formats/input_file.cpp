#include "formats/input_file.h"

#include <fcntl.h>
#include <fmt/core.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <system_error>

namespace pdec::formats {

FileError read_failure(const std::filesystem::path& path, const std::string& cause,
                       std::string help) {
  return FileError(fmt::format("cannot read '{}': {}", path.string(), cause), std::move(help));
}

// Without O_NONBLOCK, opening a pipe would wait for a writer.
InputFile::InputFile(std::filesystem::path path)
    : path_(std::move(path)), descriptor_(open(path_.c_str(), O_RDONLY | O_NONBLOCK | O_CLOEXEC)) {
  if (descriptor_ < 0) throw read_failure(path_, std::generic_category().message(errno));
  struct stat status{};
  if (fstat(descriptor_, &status) != 0 || !S_ISREG(status.st_mode)) {
    close(descriptor_);
    throw read_failure(path_, "it is no plain file");
  }
  size_ = status.st_size;
}

InputFile::~InputFile() { close(descriptor_); }

void InputFile::read(std::int64_t position, std::span<std::byte> bytes) const {
  const int code = read_fully(descriptor_, position, bytes);
  if (code == 0) return;
  throw read_failure(path_,
                     code == ENODATA ? "it is cut short" : std::generic_category().message(code));
}

std::shared_ptr<const char> InputFile::mapped() const {
  void* start = mmap(nullptr, size_, PROT_READ, MAP_PRIVATE, descriptor_, 0);
  if (start == MAP_FAILED) throw read_failure(path_, std::generic_category().message(errno));
  return {static_cast<const char*>(start),
          [start, size = size_](const char*) { munmap(start, size); }};
}

std::string InputFile::text(std::int64_t position, std::int64_t count) const {
  if (count > size_ - position) throw read_failure(path_, "it is cut short");
  std::string bytes(count, '\0');
  read(position, std::as_writable_bytes(std::span(bytes)));
  return bytes;
}

int read_fully(int descriptor, std::int64_t position, std::span<std::byte> bytes) {
  while (!bytes.empty()) {
    const ssize_t count = pread(descriptor, bytes.data(), bytes.size(), position);
    if (count == 0) return ENODATA;
    if (count < 0 && errno == EINTR) continue;
    if (count < 0) return errno;
    bytes = bytes.subspan(count);
    position += count;
  }
  return 0;
}

}  // namespace pdec::formats
