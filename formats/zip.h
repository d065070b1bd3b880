// A zip archive of uncompressed members of any size, as NumPy's .npz is.
#pragma once

#include <vector>

#include "formats/checksum.h"
#include "formats/pending_file.h"

namespace pdec::formats {

class ZipWriter {
 public:
  explicit ZipWriter(const std::filesystem::path& path) : file_(path) {}

  void begin(const std::string& name);
  void write(std::string_view bytes);
  void commit();

 private:
  struct Member {
    std::string name;
    std::uint64_t position = 0;
    std::uint64_t size = 0;
    Checksum checksum;

    std::string shared_fields(std::size_t extra_length) const;
    std::string local_header() const;
    std::string central_header() const;
  };

  PendingFile file_;
  std::vector<Member> members_;
};

}  // namespace pdec::formats
