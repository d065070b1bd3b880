// A file that cannot be read or written. The message names the file, the place and the cause.
#pragma once

#include <stdexcept>
#include <string>

namespace pdec::formats {

class FileError : public std::runtime_error {
 public:
  explicit FileError(const std::string& message, std::string help = {})
      : std::runtime_error(message), help_(std::move(help)) {}

  const std::string& help() const { return help_; }

 private:
  std::string help_;
};

}  // namespace pdec::formats
