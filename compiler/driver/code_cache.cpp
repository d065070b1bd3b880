#include "compiler/driver/code_cache.h"

#include <fmt/core.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>

#include "compiler/driver/user_folder.h"
#include "formats/container.h"

namespace pdec {
namespace {

namespace fs = std::filesystem;

constexpr formats::ContainerKind code_file{"pdec code", 1};
constexpr std::string_view extension = ".code";

// The size and date of pdec's own file. LLVM is linked into it, so they tell a new LLVM too.
std::optional<std::string> this_build() {
  struct stat program{};
  if (stat("/proc/self/exe", &program) != 0) return std::nullopt;
  return fmt::format("{} {}.{}", program.st_size, program.st_mtim.tv_sec, program.st_mtim.tv_nsec);
}

}  // namespace

const CodeCache& CodeCache::of_user() {
  constexpr Limits limits{.files = 256, .bytes = 32 << 20};
  static const std::optional<std::string> build = this_build();
  static const CodeCache cache(build ? user_folder("XDG_CACHE_HOME", ".cache") : fs::path(),
                               build.value_or(""), limits);
  return cache;
}

// What is in it will be run, so nobody else may be able to write there.
bool CodeCache::is_private() const {
  struct stat folder{};
  return stat(folder_.c_str(), &folder) == 0 && folder.st_uid == geteuid() &&
         (folder.st_mode & (S_IWGRP | S_IWOTH)) == 0;
}

std::optional<std::string> CodeCache::find(const std::string& hash) const {
  const fs::path path = folder_ / (hash + std::string(extension));
  std::error_code ignored;
  if (!is_private() || !fs::is_regular_file(path, ignored)) return std::nullopt;
  try {
    const formats::ContainerReader file(path, code_file);
    const std::string heading = fmt::format("{} {}\n", hash, build_);
    if (!file.text().starts_with(heading)) return std::nullopt;
    fs::last_write_time(path, fs::file_time_type::clock::now(), ignored);
    return file.text().substr(heading.size());
  } catch (const formats::FileError&) {
    return std::nullopt;
  }
}

void CodeCache::keep(const std::string& hash, std::string_view object) const {
  if (folder_.empty() || object.size() > limits_.bytes) return;
  const fs::path path = folder_ / (hash + std::string(extension));
  try {
    fs::create_directories(folder_.parent_path());
    mkdir(folder_.c_str(), S_IRWXU);
    if (!is_private()) return;
    fs::remove(path);  // if it were a link, its target would be written
    formats::ContainerWriter file(path, code_file, fmt::format("{} {}\n{}", hash, build_, object));
    file.commit(formats::Durability::None);
    evict();
  } catch (const formats::FileError&) {
    return;
  } catch (const fs::filesystem_error&) {
    return;
  }
}

// Another process may be removing the same files.
void CodeCache::evict() const {
  struct Entry {
    fs::path path;
    fs::file_time_type used;
    std::uintmax_t bytes;
  };
  std::vector<Entry> entries;
  std::error_code error;
  for (const fs::directory_entry& file : fs::directory_iterator(folder_)) {
    if (file.path().extension() != extension) continue;
    Entry entry{file.path(), file.last_write_time(error), file.file_size(error)};
    if (!error) entries.push_back(std::move(entry));
  }
  std::ranges::sort(entries, std::greater(), &Entry::used);
  std::uintmax_t bytes = 0;
  for (std::size_t index = 0; index < entries.size(); ++index) {
    bytes += entries[index].bytes;
    if (index >= limits_.files || bytes > limits_.bytes) fs::remove(entries[index].path, error);
  }
}

}  // namespace pdec
