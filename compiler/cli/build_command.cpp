#include <list>
#include <map>

#include "compiler/cli/check_text.h"
#include "compiler/cli/commands.h"
#include "compiler/cli/notes.h"
#include "compiler/driver/header.h"
#include "formats/pending_file.h"
#include "runner/interruption.h"
#include "runner/json.h"
#include "runner/output.h"

namespace pdec {
namespace {

namespace fs = std::filesystem;

// As make and Ninja read a file's name.
std::string escaped(const fs::path& path) {
  std::string text;
  for (const char sign : printable(path.string())) {
    if (sign == ' ' || sign == '#') text += '\\';
    if (sign == '$') text += '$';
    text += sign;
  }
  return text;
}

std::string dependency_text(const Product& product, const Program& program) {
  std::string text = escaped(product.file) + ":";
  for (const fs::path& path : program.files_read) text += " " + escaped(path);
  return text + "\n";
}

Target target_for(const ProgramOptions& program, const BuildOptions& options) {
  Target target = program.target;
  target.processor = processor_named(options.processor);
  if (!program.has_own_width) target.width = target.processor.vector_width;
  return target;
}

// The companions are on the disk before the product is linked, and take their names after it has.
// So a build that fails replaces none of the files.
void write_files(const Product& product, std::string_view object,
                 const std::map<fs::path, std::string>& companions) {
  // Dying at once would leave the linker's folder behind, or a new library with an old header.
  const Interruption interruption({SIGINT, SIGTERM});
  formats::make_folder(product.file.parent_path());
  std::list<formats::PendingFile> pending;
  for (const auto& [path, text] : companions) {
    pending.emplace_back(path).write(text);
    pending.back().synchronize();
  }
  link(product, object);
  for (formats::PendingFile& file : pending) file.commit();
  if (const int signal = Interruption::pending(); signal != 0) throw Interrupted{signal};
}

}  // namespace

void build_command(const ProgramOptions& program, const BuildOptions& options, Unstable unstable,
                   Format format) {
  const Product product = product_at(options.output);
  const Target target = target_for(program, options);
  const bool has_api = !product.header.empty();
  const Compilation compilation = compile(program, has_api ? Fields::Shown : Fields::Hidden);
  check_is_no_input(product.file, compilation.program);
  if (options.dependency_file) check_is_no_input(*options.dependency_file, compilation.program);
  check_header_may_be_written(product);

  // The check runs code for this processor, whichever the product is for.
  const Simulation simulation(compilation.program, compile_as_sized(compilation, program.target),
                              1);
  const Inspection inspection = inspect(compilation, simulation);
  enforce(inspection, compilation, unstable);
  write_warnings(inspection.report.warnings);

  std::map<fs::path, std::string> companions;
  if (has_api) {
    companions[product.header] = header_text(product, compilation, simulation.solver(),
                                             target.processor, check_text(inspection));
  }
  if (options.dependency_file)
    companions[*options.dependency_file] = dependency_text(product, compilation.program);
  const Manifest manifest{product.name, given_values(compilation.program),
                          inspection.report.unconditional.is_proved(),
                          compilation.program.known.inputs};
  const std::string object =
      object_code(compilation.plan, tuned_to_sizes(target, compilation.program), manifest);
  write_files(product, object, companions);
  if (format != Format::Json) return;
  write_to_standard_output(json_line({{"output", product.file.string()},
                                      {"header", has_api ? Json(product.header.string()) : Json()},
                                      {"name", product.name}}));
}

}  // namespace pdec
