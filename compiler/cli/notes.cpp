#include "compiler/cli/notes.h"

#include <cstdio>

#include "dsl/diagnostic.h"

namespace pdec {

void write_note(std::string_view text) {
  std::fputs(fmt::format("note: {}\n", printable(text)).c_str(), stderr);
}

void write_notes(const Compilation& compilation) {
  if (const std::optional<SchemeChoice>& choice = compilation.choice) {
    write_note(
        fmt::format("there is no 'solve', so pdec takes {}: {}", choice->text, choice->reason));
  }
  for (const auto& [span, text] : compilation.plan.warnings)
    std::fputs(warning_line(span, text).c_str(), stderr);
}

void write_warnings(const std::vector<check::Caution>& warnings) {
  for (const auto& [code, span, text] : warnings) {
    std::fputs(warning_line(span, fmt::format("{} [{}]", text, code)).c_str(), stderr);
  }
}

}  // namespace pdec
