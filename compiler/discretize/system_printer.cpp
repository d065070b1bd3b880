#include "compiler/discretize/system_printer.h"

#include <fmt/format.h>

#include <algorithm>

namespace pdec {
namespace {

std::string kind_of(int id) {
  if (id < 0) return "";
  return id == 0 ? "explicit, " : "implicit, ";
}

std::string title_of(int id, FieldId field, const Names& names) {
  return operator_name(id) + (names.fields.size() > 1 ? " for " + names.fields[field] : "");
}

std::string shape_text(const Stencil& weights, const Names& names) {
  const AxisSet coupled = coupled_axes(weights);
  if (coupled.empty()) return "pointwise";
  if (is_spectral(weights)) return "spectral, along " + to_text(coupled, names);
  return fmt::format("{} points along {}", weights.terms().size(), to_text(coupled, names));
}

std::string weights_text(const Stencil& stencil, const Names& names) {
  std::vector<Term> terms = stencil.terms();
  std::ranges::sort(terms, {},
                    [](const Term& term) { return std::pair(term.atom->id, term.atom->offset); });
  std::string text;
  for (const auto& [coefficient, value] : terms) {
    text += fmt::format("  {}: {}\n", to_text(value, names), to_text(coefficient, names));
  }
  return text;
}

}  // namespace

std::string parts_text(const System& system, const Names& names) {
  std::string text;
  for (const auto& [id, rows] : system.operators) {
    for (const FieldId field : system.all_fields()) {
      const FieldOperator& part = rows[field];
      const bool is_linear = part.nonlinear.is_number(0);
      text +=
          fmt::format("  {} = {}\n", title_of(id, field, names), to_text(part.written, names, 400));
      if (part.stencil.is_zero() && is_linear) continue;
      text += fmt::format("         {}{}{}\n", kind_of(id), is_linear ? "" : "nonlinear, ",
                          shape_text(system.jacobians.at(id)[field], names));
    }
  }
  return text;
}

std::string stencils_text(const System& system, const Names& names) {
  std::string text;
  for (const auto& [id, rows] : system.operators) {
    for (const FieldId field : system.all_fields()) {
      const FieldOperator& part = rows[field];
      text += fmt::format("{} = {}\n", title_of(id, field, names), to_text(part.written, names));
      text += weights_text(part.stencil, names);
      if (!part.stencil.constant().is_number(0)) {
        text += fmt::format("  source: {}\n", to_text(part.stencil.constant(), names));
      }
      if (part.nonlinear.is_number(0)) continue;
      text += fmt::format("  nonlinear: {}\nlinearized:\n{}", to_text(part.nonlinear, names),
                          weights_text(system.linearizations.at(id)[field].weights, names));
    }
  }
  return text;
}

}  // namespace pdec
