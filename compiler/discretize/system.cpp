#include "compiler/discretize/system.h"

#include <fmt/core.h>

#include <algorithm>

namespace pdec {

System discretize(const Program& program) {
  const Splitting splitting = split_equation(program);
  const Ends ends = read_ends(program);
  Differences differences(ends.geometry);
  Closure closure(program, ends);

  System system{.geometry = ends.geometry};
  for (const Written& part : splitting.parts) {
    const Stencil open = linear_form(differences.at(part.value));
    system.parts.push_back({part.value, closure.close(open, part.span)});
  }
  system.initial = differences.at(program.field.initial.value().value);
  system.probes = discretize_probes(program, ends, splitting);
  return system;
}

std::string parts_text(const System& system, const Names& names) {
  std::string text;
  for (std::size_t index = 0; index < system.parts.size(); ++index) {
    const Part& part = system.parts[index];
    const AxisSet coupled = coupled_axes(part.stencil);
    text += fmt::format("  F[{}] = {}\n", index, to_text(part.written, names, 400));
    if (part.stencil.is_zero()) continue;
    text += fmt::format("         {}, ", index == 0 ? "explicit" : "implicit");
    text += coupled.empty() ? "pointwise\n"
                            : fmt::format("{} points along {}\n", part.stencil.terms().size(),
                                          to_text(coupled, names));
  }
  return text;
}

std::string stencils_text(const System& system, const Names& names) {
  std::string text;
  for (std::size_t index = 0; index < system.parts.size(); ++index) {
    const Part& part = system.parts[index];
    text += fmt::format("F[{}] = {}\n", index, to_text(part.written, names));
    std::vector<Term> terms = part.stencil.terms();
    std::ranges::sort(terms, {}, [](const Term& term) { return term.atom->offset; });
    for (const auto& [coefficient, value] : terms) {
      text += fmt::format("  {}: {}\n", to_text(value, names), to_text(coefficient, names));
    }
    if (!part.stencil.constant().is_number(0)) {
      text += fmt::format("  source: {}\n", to_text(part.stencil.constant(), names));
    }
  }
  return text;
}

}  // namespace pdec
