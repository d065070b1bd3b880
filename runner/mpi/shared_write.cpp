#include "runner/mpi/shared_write.h"

#include <cerrno>
#include <cmath>

namespace pdec {
namespace {

// It joins rows that follow each other in the file.
class PartWriter {
 public:
  PartWriter(runtime::Network& network, const std::string& name, std::filesystem::path path,
             std::int64_t first_byte)
      : network_(network), path_(std::move(path)), first_byte_(first_byte) {
    const int code = network.open_file(name.c_str());
    if (code == ENOENT) {
      throw formats::FileError(formats::write_failure(path_, code).what(),
                               "all ranks must see this folder, under the same path");
    }
    check(code);
  }

  ~PartWriter() {
    if (is_open_) network_.close_file();
  }

  PartWriter(const PartWriter&) = delete;
  PartWriter& operator=(const PartWriter&) = delete;

  void write(std::int64_t position, std::span<const double> values) {
    constexpr std::int64_t longest_run = 1 << 17;
    if (position != first_ + std::ssize(run_) || std::ssize(run_) >= longest_run) {
      flush();
      first_ = position;
    }
    run_.insert(run_.end(), values.begin(), values.end());
  }

  void close() {
    flush();
    is_open_ = false;
    check(network_.close_file());
  }

 private:
  void check(int code) const {
    if (code != 0) throw formats::write_failure(path_, code);
  }

  void flush() {
    if (!run_.empty()) check(network_.write_at(first_byte_ + first_ * formats::value_size, run_));
    run_.clear();
  }

  runtime::Network& network_;
  std::filesystem::path path_;
  std::int64_t first_byte_;
  std::int64_t first_ = 0;
  std::vector<double> run_;
  bool is_open_ = true;
};

}  // namespace

void append_together(formats::PendingFile* file, const std::filesystem::path& path,
                     std::int64_t count, runtime::Ranks& ranks,
                     const std::function<void(const runtime::PlacedSink&)>& produce) {
  if (!ranks.are_several()) {
    return produce([&](std::int64_t /*position*/, std::span<const double> values) {
      file->write(formats::bytes_of(values));
    });
  }
  const double first_byte = ranks.sum(ranks.is_first() ? static_cast<double>(file->size()) : 0);
  std::optional<std::string> name;
  if (ranks.is_first()) name = file->leave_room(count * formats::value_size);
  PartWriter writer(ranks.network(), ranks.first_text(name).value(), path,
                    std::llround(first_byte));
  produce([&](std::int64_t position, std::span<const double> values) {
    writer.write(position, values);
  });
  writer.close();
  ranks.meet();
}

}  // namespace pdec
