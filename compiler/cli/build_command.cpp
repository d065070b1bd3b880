#include <algorithm>

#include "compiler/cli/check_text.h"
#include "compiler/cli/commands.h"
#include "compiler/driver/header.h"
#include "formats/pending_file.h"
#include "runner/json.h"
#include "runner/report.h"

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

}  // namespace

// The check runs code for this processor, whichever the product is for.
void build_command(const ProgramOptions& program, const BuildOptions& options, Unstable unstable,
                   Format format) {
  const Product product = product_at(options.output);
  const Target target = target_for(program, options);
  const bool has_api = !product.header.empty();
  const Compilation compilation = compile(program, has_api ? Fields::Shown : Fields::Hidden);
  check_is_no_input(product.file, compilation.program);
  check_header_may_be_written(product);

  const Simulation simulation(compilation.program, compile_as_sized(compilation, program.target),
                              1);
  const Inspection inspection = inspect(compilation, simulation);
  enforce(inspection, compilation, unstable);
  write_warnings(inspection.report.warnings);

  formats::make_folder(product.file.parent_path());
  std::optional<formats::PendingFile> header;
  if (has_api) {
    header.emplace(product.header);
    header->write(header_text(product, compilation, simulation.solver(), target.processor,
                              check_text(inspection)));
  }
  const Manifest manifest{product.name, given_values(compilation.program),
                          inspection.report.unconditional.is_proved(),
                          compilation.program.known.inputs};
  link(product,
       object_code(compilation.plan, tuned_to_sizes(target, compilation.program), manifest));
  if (header) header->commit();
  if (options.dependency_file)
    formats::write_file(*options.dependency_file, dependency_text(product, compilation.program));
  if (format != Format::Json) return;
  write_to_standard_output(json_line({{"output", product.file.string()},
                                      {"header", has_api ? Json(product.header.string()) : Json()},
                                      {"name", product.name}}));
}

}  // namespace pdec
