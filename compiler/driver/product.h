// What `pdec build` makes, as its name says, and how it is linked.
#pragma once

#include <filesystem>
#include <string>
#include <string_view>

namespace pdec {

struct Product {
  enum class Kind { SharedLibrary, StaticLibrary, Object, Executable };

  Kind kind = Kind::Executable;
  std::filesystem::path file;
  std::filesystem::path header;  // none for an executable
  std::string name;              // the prefix of the C API
};

// Throws an Error for a name that C cannot take.
Product product_at(const std::filesystem::path& file);

// Joins a program's object code to the runtime. Nothing is left of it but the finished file, also
// after a signal if the caller holds an Interruption.
void link(const Product& product, std::string_view object_code);

}  // namespace pdec
