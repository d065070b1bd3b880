// The layout is that of PKWARE's APPNOTE, with every size in a Zip64 field.
#include "formats/zip.h"

namespace pdec::formats {
namespace {

std::string two(std::uint64_t value) { return little_endian(value, 2); }
std::string four(std::uint64_t value) { return little_endian(value, 4); }
std::string eight(std::uint64_t value) { return little_endian(value, 8); }

constexpr unsigned zip64_version = 45;
constexpr std::uint64_t see_zip64 = 0xFFFFFFFF;

std::string zip64_field(const std::string& numbers) {
  return two(1) + two(numbers.size()) + numbers;
}

}  // namespace

// The date is fixed, so that equal runs write equal files.
std::string ZipWriter::Member::shared_fields(std::size_t extra_length) const {
  constexpr unsigned names_are_utf8 = 0x800;
  constexpr unsigned stored = 0;
  constexpr unsigned first_of_1980 = 0x21;
  return two(zip64_version) + two(names_are_utf8) + two(stored) + two(0) + two(first_of_1980) +
         four(checksum.value()) + four(see_zip64) + four(see_zip64) + two(name.size()) +
         two(extra_length);
}

std::string ZipWriter::Member::local_header() const {
  const std::string extra = zip64_field(eight(size) + eight(size));
  return "PK\3\4" + shared_fields(extra.size()) + name + extra;
}

std::string ZipWriter::Member::central_header() const {
  const std::string extra = zip64_field(eight(size) + eight(size) + eight(position));
  const std::string no_comment_or_attributes(10, '\0');
  return "PK\1\2" + two(zip64_version) + shared_fields(extra.size()) + no_comment_or_attributes +
         four(see_zip64) + name + extra;
}

void ZipWriter::begin(const std::string& name) {
  members_.push_back({name, static_cast<std::uint64_t>(file_.size())});
  file_.write(members_.back().local_header());
}

void ZipWriter::write(std::string_view bytes) {
  members_.back().size += bytes.size();
  members_.back().checksum.add(bytes);
  file_.write(bytes);
}

void ZipWriter::commit() {
  std::string directory;
  for (const Member& member : members_) {
    file_.overwrite(static_cast<std::int64_t>(member.position), member.local_header());
    directory += member.central_header();
  }
  const std::uint64_t start = file_.size();
  const std::uint64_t count = members_.size();
  const std::string disks = four(0) + four(0);
  const std::string summary = two(zip64_version) + two(zip64_version) + disks + eight(count) +
                              eight(count) + eight(directory.size()) + eight(start);
  file_.write(directory);
  file_.write("PK\6\6" + eight(summary.size()) + summary);
  file_.write("PK\6\7" + four(0) + eight(start + directory.size()) + four(1));
  file_.write("PK\5\6" + four(0) + two(count) + two(count) + four(directory.size()) +
              four(std::min(start, see_zip64)) + two(0));
  file_.commit();
}

}  // namespace pdec::formats
