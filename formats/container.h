// A text and then numbers, in a file that has a kind, a version and a checksum. All of it throws
// FileErrors.
#pragma once

#include "formats/checksum.h"
#include "formats/input_file.h"
#include "formats/pending_file.h"

namespace pdec::formats {

struct ContainerKind {
  std::string_view name;  // the file's first line
  std::uint32_t version;  // the latest
};

// Whether a file is on the disk before it takes the old one's place.
enum class Durability { OnDisk, None };

class ContainerWriter {
 public:
  ContainerWriter(const std::filesystem::path& path, const ContainerKind& kind,
                  std::string_view text);

  void write(std::span<const double> values) { add(bytes_of(values)); }
  // What is appended there must be taken in before anything else is written.
  PendingFile& file() { return file_; }
  void take_in_appended();
  void commit(Durability durability = Durability::OnDisk);

 private:
  void add(std::string_view bytes);

  PendingFile file_;
  Checksum checksum_;
  std::int64_t summed_ = 0;  // bytes
};

class ContainerReader {
 public:
  enum class Test { WholeFile, LeftToAnother };

  ContainerReader(const std::filesystem::path& path, const ContainerKind& kind,
                  Test test = Test::WholeFile);

  const std::string& text() const { return text_; }
  void read(std::span<double> values);
  void skip(std::int64_t values);
  std::int64_t bytes_left() const { return end_ - position_; }
  FileError damaged(std::string_view how) const;

 private:
  std::string take(std::uint64_t bytes);
  void require(std::uint64_t bytes) const;
  void check_sum() const;

  InputFile file_;
  std::int64_t position_ = 0;
  std::int64_t end_;  // where the checksum stands
  std::string text_;
};

}  // namespace pdec::formats
