#include "compiler/driver/code_store.h"

#include <algorithm>

namespace pdec {
namespace {

// The compiled program with the other's values. The code still holds the old definition of a
// parameter that has been redefined, so its new value is given to the runtime, as that of --set is.
Program with_values_of(Program compiled, const Program& other) {
  for (std::size_t index = 0; index < compiled.parameters.size(); ++index) {
    Parameter& parameter = compiled.parameters[index];
    const auto same = std::ranges::find(other.parameters, parameter.name, &Parameter::name);
    const double value = other.known.parameters.at(same - other.parameters.begin());
    const bool is_redefined = same->definition.span.text() != parameter.definition.span.text();
    parameter.given = is_redefined ? value : same->given;
    compiled.known.parameters[index] = value;
  }
  compiled.known.time_step = other.known.time_step;
  compiled.text = other.text;
  return compiled;
}

}  // namespace

Runnable CodeStore::prepare(const Program& program, const Overrides& overrides) {
  constexpr std::size_t most_kept = 16;
  const std::scoped_lock lock(mutex_);
  for (const Runnable& kept : kept_) {
    std::optional<Compilation> compilation = adapted(kept.compilation, program);
    if (!compilation) continue;
    compilation->overrides = overrides;
    return {std::move(*compilation), kept.code, false};
  }
  Compilation compilation = compile(program, overrides);
  CompiledCode code = compile_as_sized(compilation, target_);
  if (kept_.size() == most_kept) kept_.pop_back();
  return kept_.emplace_front(Runnable{std::move(compilation), std::move(code)});
}

// `compiled` with the values of `program`, unless they need other code.
std::optional<Compilation> CodeStore::adapted(const Compilation& compiled,
                                              const Program& program) const {
  if (compiled.program.known.inputs != program.known.inputs) return std::nullopt;
  Program changed = with_values_of(compiled.program, program);
  if (!stand(compiled.plan.decisions, compiled.program.known, changed.known)) return std::nullopt;
  // Code that was compiled for a short line lacks the kernel that folds a long one.
  const auto folds = [&](const Program& sized) {
    return trimmed_to_sizes(target_, sized).folds_lines;
  };
  if (changed.axes.size() == 1 && folds(changed) && !folds(compiled.program)) return std::nullopt;
  if (compiled.choice && choose_scheme(changed, compiled.system).text != compiled.choice->text)
    return std::nullopt;
  return Compilation{std::move(changed), compiled.system, compiled.choice, compiled.methods,
                     compiled.plan};
}

}  // namespace pdec
