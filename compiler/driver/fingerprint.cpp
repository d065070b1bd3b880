#include "compiler/driver/fingerprint.h"

#include <sstream>

#include "dsl/logical_lines.h"
#include "formats/checksum.h"
#include "formats/encoding.h"

namespace pdec {
namespace {

// Without comments, and with single spaces.
void add_statements(const Source& source, const std::string& prefix,
                    std::vector<std::string>& statements) {
  std::istringstream lines(join_logical_lines(source));
  for (std::string line; std::getline(lines, line);) {
    std::istringstream words(line);
    std::string statement;
    for (std::string word; words >> word;) statement += (statement.empty() ? prefix : " ") + word;
    if (!statement.empty()) statements.push_back(formats::as_utf8(statement));
  }
}

std::uint32_t checksum_of(const formats::Gridded& input) {
  formats::Checksum checksum;
  for (const std::vector<double>& knots : input.knots) checksum.add(formats::bytes_of(knots));
  input.for_each_piece(
      [&](std::span<const double> piece) { checksum.add(formats::bytes_of(piece)); });
  return checksum.value();
}

}  // namespace

Fingerprint fingerprint_of(const Compilation& compilation) {
  const Program& program = compilation.program;
  Fingerprint fingerprint;
  for (const Source& source : program.sources) add_statements(source, "", fingerprint.statements);
  if (const auto& solve = compilation.overrides.solve)
    add_statements(solve->span.source, "--solve ", fingerprint.statements);
  for (std::size_t index = 0; index < program.parameters.size(); ++index) {
    fingerprint.parameters[program.parameters[index].name] = program.known.parameters[index];
  }
  for (std::size_t index = 0; index < program.inputs.size(); ++index) {
    fingerprint.inputs[program.inputs[index].name] = checksum_of(*program.known.inputs[index]);
  }
  return fingerprint;
}

}  // namespace pdec
