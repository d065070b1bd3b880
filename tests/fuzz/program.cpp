#include "dsl/parser.h"
#include "dsl/resolve.h"
#include "tests/fuzz/sources.h"
#include "tests/fuzz/targets.h"

namespace pdec::fuzz {

bool program(std::string_view bytes) {
  // What the command line and the REPL take apart from a file.
  if (bytes.find('\n') == std::string_view::npos) {
    accepts(bytes, parse_definition);
    accepts(bytes, parse_alternatives);
    accepts(bytes, parse_solve);
    accepts(bytes, parse_view);
  }
  return accepts(bytes, [](const Source& source) {
    resolve(std::make_shared<const syntax::File>(parse_file(source)));
  });
}

}  // namespace pdec::fuzz
