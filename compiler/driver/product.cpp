#include "compiler/driver/product.h"

#include <dlfcn.h>

#include <algorithm>
#include <cctype>
#include <cerrno>
#include <fstream>

#include "compiler/driver/header.h"
#include "compiler/driver/runtime_objects.h"
#include "compiler/driver/tools.h"
#include "dsl/diagnostic.h"
#include "formats/pending_file.h"

namespace pdec {
namespace {

namespace fs = std::filesystem;

Error bad_name(const fs::path& file, std::string_view why) {
  return Error({}, "cannot build '{}': {}", file.string(), why)
      .help("name it as in libheat.so, libheat.a, heat.o, or heat for an executable")
      .exits_with(ExitCode::BadCommandLine);
}

void check_prefix(const Product& product) {
  const auto is_ascii = [](unsigned char byte) { return std::isalnum(byte) != 0 || byte == '_'; };
  if (product.name.empty() || std::isdigit(product.name.front()) != 0 ||
      !std::ranges::all_of(product.name, is_ascii)) {
    throw bad_name(product.file,
                   fmt::format("'{}' cannot begin the names of C functions", product.name));
  }
  for (const std::string& function : api_functions()) {
    const std::string symbol = product.name + "_" + function;
    if (dlsym(RTLD_DEFAULT, symbol.c_str()) == nullptr) continue;
    throw bad_name(product.file, fmt::format("a system library has a function '{}'", symbol));
  }
}

// A folder for the tools to work in, where they see only plain names. It lies beside the product,
// so that the result can be renamed into place. Errors name the product, which the user knows.
class Workshop {
 public:
  explicit Workshop(fs::path product) : product_(std::move(product)) {
    std::string pattern = product_.parent_path() / ".pdec-XXXXXX";
    if (mkdtemp(pattern.data()) == nullptr) throw formats::write_failure(product_, errno);
    folder_ = pattern;
  }
  ~Workshop() {
    std::error_code ignored;
    fs::remove_all(folder_, ignored);
  }
  Workshop(const Workshop&) = delete;
  Workshop& operator=(const Workshop&) = delete;

  void add(const char* name, std::string_view bytes) const {
    std::ofstream file(folder_ / name, std::ios::binary);
    file << bytes;
    file.close();
    if (!file) throw formats::write_failure(product_, errno);
  }
  void run(const std::vector<std::string>& words) const { run_tool(words, folder_); }
  void deliver(const char* name) const {
    if (std::rename((folder_ / name).c_str(), product_.c_str()) != 0)
      throw formats::write_failure(product_, errno);
  }

 private:
  fs::path product_;
  fs::path folder_;
};

// One object, "solver.o", whose only global names are those of the API.
void make_solver_object(const Product& product, const Workshop& workshop) {
  workshop.add("runtime.o", library_runtime());
  workshop.run({"ld", "--relocatable", "-o", "solver.o", "program.o", "runtime.o"});
  std::vector<std::string> words = {"objcopy"};
  for (const std::string& function : api_functions()) {
    words.push_back(fmt::format("--redefine-sym=pdec_{1}={0}_{1}", product.name, function));
    words.push_back(fmt::format("--keep-global-symbol={}_{}", product.name, function));
  }
  words.emplace_back("solver.o");
  workshop.run(words);
}

}  // namespace

Product product_at(const fs::path& file) {
  using enum Product::Kind;
  const std::string base = file.filename();
  std::error_code ignored;
  if (base.empty() || fs::is_directory(file, ignored)) throw bad_name(file, "it is a folder");
  if (file.extension() == ".pde") throw bad_name(file, "that is the name of a program");
  if (fs::exists(file, ignored) && !fs::is_regular_file(file, ignored))
    throw bad_name(file, "it is no plain file");
  Product product{.file = file, .name = base};
  std::string stem = file.stem();
  if (file.extension() == ".a") product.kind = StaticLibrary;
  if (file.extension() == ".o") product.kind = Object;
  if (file.extension() == ".so" || base.find(".so.") != std::string::npos) {
    product.kind = SharedLibrary;
    stem = base.substr(0, base.rfind(".so"));
  }
  if (product.kind == Executable) return product;
  if (product.kind != Object && stem.starts_with("lib")) stem.erase(0, 3);
  product.header = file.parent_path() / (stem + ".h");
  product.name = stem;
  std::ranges::replace_if(
      product.name, [](char sign) { return sign == '-' || sign == '.' || sign == ' '; }, '_');
  check_prefix(product);
  return product;
}

void link(const Product& product, std::string_view object_code) {
  const Workshop workshop(product.file);
  workshop.add("program.o", object_code);
  if (product.kind == Product::Kind::Executable) {
    workshop.add("runtime.o", executable_runtime());
  } else {
    make_solver_object(product, workshop);
  }
  switch (product.kind) {
    case Product::Kind::Object: return workshop.deliver("solver.o");
    case Product::Kind::StaticLibrary: workshop.run({"ar", "rcsD", "product", "solver.o"}); break;
    case Product::Kind::SharedLibrary:
      workshop.run({"cc", "-shared", "-o", "product", "solver.o", "-Wl,-z,defs", "-Xlinker",
                    "-soname=" + product.file.filename().string(), "-pthread", "-lm"});
      break;
    case Product::Kind::Executable:
      workshop.run({"cc", "-o", "product", "program.o", "runtime.o", "-pthread", "-lm"});
      break;
  }
  workshop.deliver("product");
}

}  // namespace pdec
