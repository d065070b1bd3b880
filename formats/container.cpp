#include "formats/container.h"

#include <fmt/core.h>

#include <bit>

namespace pdec::formats {
namespace {

static_assert(std::endian::native == std::endian::little,
              "the numbers would need their bytes swapped");

constexpr int version_size = 4;
constexpr int length_size = 8;
constexpr int checksum_size = 4;
constexpr std::int64_t piece_size = 1 << 18;

}  // namespace

ContainerWriter::ContainerWriter(const std::filesystem::path& path, const ContainerKind& kind,
                                 std::string_view text)
    : file_(path) {
  add(fmt::format("{}\n", kind.name));
  add(little_endian(kind.version, version_size));
  add(little_endian(text.size(), length_size));
  add(text);
}

void ContainerWriter::add(std::string_view bytes) {
  checksum_.add(bytes);
  file_.write(bytes);
  summed_ = file_.size();
}

void ContainerWriter::take_in_appended() {
  for (std::string piece; summed_ < file_.size(); summed_ += std::ssize(piece)) {
    piece.resize(std::min(piece_size, file_.size() - summed_));
    file_.read(summed_, std::as_writable_bytes(std::span(piece)));
    checksum_.add(piece);
  }
}

void ContainerWriter::commit(Durability durability) {
  file_.write(little_endian(checksum_.value(), checksum_size));
  if (durability == Durability::OnDisk) file_.synchronize();
  file_.commit();
}

ContainerReader::ContainerReader(const std::filesystem::path& path, const ContainerKind& kind,
                                 Test test)
    : file_(path), end_(file_.size() - checksum_size) {
  const std::string first_line = fmt::format("{}\n", kind.name);
  if (end_ < std::ssize(first_line) || take(first_line.size()) != first_line) {
    throw read_failure(path, fmt::format("it is no {}, or its beginning is damaged", kind.name));
  }
  if (test == Test::WholeFile) check_sum();
  const std::uint64_t version = from_little_endian(take(version_size));
  if (version == 0 || version > kind.version) {
    throw read_failure(path,
                       fmt::format("its format has version {}, and this pdec knows those up to {}",
                                   version, kind.version),
                       "a later pdec has written it");
  }
  text_ = take(from_little_endian(take(length_size)));
}

void ContainerReader::check_sum() const {
  Checksum checksum;
  for (std::int64_t done = 0; done < end_; done += piece_size)
    checksum.add(file_.text(done, std::min(piece_size, end_ - done)));
  if (checksum.value() != from_little_endian(file_.text(end_, checksum_size)))
    throw damaged("its checksum does not match");
}

void ContainerReader::require(std::uint64_t bytes) const {
  if (bytes > static_cast<std::uint64_t>(bytes_left())) throw damaged("it ends too early");
}

std::string ContainerReader::take(std::uint64_t bytes) {
  require(bytes);
  std::string text = file_.text(position_, static_cast<std::int64_t>(bytes));
  position_ += std::ssize(text);
  return text;
}

void ContainerReader::read(std::span<double> values) {
  require(values.size_bytes());
  file_.read(position_, std::as_writable_bytes(values));
  position_ += std::ssize(values) * value_size;
}

void ContainerReader::skip(std::int64_t values) {
  require(values * value_size);
  position_ += values * value_size;
}

FileError ContainerReader::damaged(std::string_view how) const {
  return read_failure(file_.path(), fmt::format("it is damaged: {}", how));
}

}  // namespace pdec::formats
