#include "compiler/scheme/instantiate.h"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "compiler/scheme/stage_reader.h"
#include "dsl/library.h"

namespace pdec {
namespace {

using Arguments = std::map<std::string, Expr>;

// ---- What a scheme's text calls

bool calls(const syntax::Expression& e, std::string_view name) {
  if (e.form == syntax::Form::Call && e.children.front().is_name(name)) return true;
  return std::ranges::any_of(e.children,
                             [&](const syntax::Expression& child) { return calls(child, name); });
}

bool calls(const std::vector<syntax::SchemeStatement>& block, std::string_view name) {
  return std::ranges::any_of(block, [&](const syntax::SchemeStatement& statement) {
    if (const auto* stage = std::get_if<syntax::Equality>(&statement.kind)) {
      return calls(stage->left, name) || calls(stage->right, name);
    }
    if (const auto* loop = std::get_if<syntax::Loop>(&statement.kind))
      return calls(loop->body, name);
    const auto* first = std::get_if<syntax::First>(&statement.kind);
    return first != nullptr && calls(first->body, name);
  });
}

bool calls(const SchemeDefinition& scheme, std::string_view name) {
  return scheme.aliased ? calls(*scheme.aliased, name) : calls(scheme.text.body, name);
}

// ---- The kind of equation

struct KindWords {
  std::string_view problems;
  std::string_view this_one;
  std::string_view help;
};

// By the order in time.
constexpr std::array<KindWords, 3> kinds = {{
    {"steady problems", "this problem has no time",
     "a steady problem takes a scheme 'for steady', such as direct()"},
    {"equations of first order in time", "this equation is of first order in time",
     "'pdec schemes' lists the library: take one without a 'for'"},
    {"equations of second order in time", "this equation is of second order in time",
     "it takes a scheme 'for d(u, t, t)', such as wave_explicit()"},
}};

// One definition: its parameters, and then its own stages or another scheme's.
class Instantiation {
 public:
  // `named` is the scheme that the program names, and that errors speak of.
  Instantiation(const SchemeDefinition& scheme, const SchemeSetting& setting, Decider decider,
                const Method& named)
      : scheme_(scheme), decider_(decider), named_(named), scope_(own_setting(scheme, setting)) {}

  Method run(const Arguments& arguments) && {
    check_kind();
    auto parameters = bind_parameters(arguments);
    Method method =
        scheme_.aliased ? run_call(scheme_.text.alias.value(), *scheme_.aliased) : run_body();
    method.parameters = std::move(parameters);
    return method;
  }

 private:
  static SchemeSetting own_setting(const SchemeDefinition& scheme, SchemeSetting setting) {
    setting.inverts_mass = setting.problem.has_mass && !calls(scheme, "M");
    return setting;
  }

  const ProblemShape& problem() const { return scope_.setting().problem; }

  void check_kind() const {
    const std::string& name = scheme_.text.name.text;
    const int own_order = time_order_of(scheme_);
    if (const KindWords& needed = kinds.at(problem().time_order);
        own_order != problem().time_order) {
      const std::string who = name == named_.name
                                  ? fmt::format("'{}'", name)
                                  : fmt::format("'{}' uses '{}', which", named_.name, name);
      throw Error(named_.span, "{} is for {}, but {}", who, kinds.at(own_order).problems,
                  needed.this_one)
          .help("{}", needed.help);
    }
    if (problem().has_damping && !calls(scheme_, "damping")) {
      throw Error(named_.span, "this equation is damped, but '{}' never names 'damping'", name)
          .help("add a term such as dt/2*damping(next - prev), as wave_explicit() has");
    }
  }

  std::vector<std::pair<std::string, Expr>> bind_parameters(const Arguments& arguments) {
    std::vector<std::pair<std::string, Expr>> bound;
    for (const syntax::Definition& parameter : scheme_.text.parameters) {
      const auto given = arguments.find(parameter.name.text);
      const Expr value = given != arguments.end()
                             ? scope_.with_numbers_settled(given->second, named_.span)
                             : number(parameter.value.value());
      const Expr is_finite = less(call(Function::Abs, value), HUGE_VAL);
      if (decider_.test(is_finite, named_.span, "whether a scheme's parameter is finite") ==
          false) {
        throw Error(named_.span, "the parameter '{}' of '{}' is not finite", parameter.name.text,
                    scheme_.text.name.text);
      }
      scope_.define_number(parameter.name, value);
      bound.emplace_back(parameter.name.text, value);
    }
    return bound;
  }

  Expr number(const syntax::Expression& syntax) {
    const Expr value = Resolver(scope_, decider_).resolve(syntax);
    if (!is_constant(value)) throw Error(syntax.span, "an argument of a scheme must be a constant");
    return value;
  }

  Method run_call(const syntax::SchemeCall& call, const SchemeDefinition& called) {
    Arguments arguments;
    for (const syntax::Definition& argument : call.arguments) {
      arguments[argument.name.text] = number(argument.value.value());
    }
    return Instantiation(called, scope_.setting(), decider_, named_).run(arguments);
  }

  Method run_body() {
    const syntax::Word& name = scheme_.text.name;
    StageReader reader(scope_, decider_, named_, "prev");
    Method method{.name = named_.name, .span = named_.span};
    method.step =
        reader.read(scheme_.text.body, {fmt::format("the scheme '{}'", name.text), name.span});
    method.has_other_layer = reader.use_of_other_layer().has_value();
    if (problem().time_order == 2 && !method.has_other_layer) {
      throw Error(name.span, "a scheme 'for d(u, t, t)' needs 'prev', but '{}' never uses it",
                  name.text);
    }
    if (const syntax::First* first = first_of(scheme_.text)) {
      method.first = run_first(*first);
    } else if (const std::optional<Span>& use = reader.use_of_other_layer()) {
      throw Error(*use, "there is no 'prev' at the first step, and '{}' has no 'first'", name.text)
          .help("give that step, as in 'first crank_nicolson()' or 'first {{ stages }}'");
    }
    return method;
  }

  Step run_first(const syntax::First& first) {
    if (first.scheme) {
      const Method other = run_call(*first.scheme, *scheme_.first);
      return other.first.value_or(other.step);
    }
    return StageReader(scope_, decider_, named_, problem().time_order == 2 ? "velocity" : "")
        .read(first.body, {"this first step", first.span});
  }

  const SchemeDefinition& scheme_;
  Decider decider_;
  const Method& named_;
  SchemeScope scope_;
};

Method instantiate(const SchemeUse& use, const SchemeSetting& setting, Decider decider) {
  const Method named{.name = use.definition->text.name.text, .span = use.span};
  Arguments arguments = use.arguments;
  for (auto& [name, value] : arguments) {
    value = substitute(value, part_count_symbol(), setting.problem.part_count);
  }
  try {
    return Instantiation(*use.definition, setting, decider, named).run(arguments);
  } catch (const Error& error) {
    // The library's text is not the user's to mend.
    if (error.span().source != library_syntax().span.source) throw;
    throw Error(use.span, "the scheme '{}' cannot be used: {}", named.name, error.what());
  }
}

}  // namespace

int time_order_of(const SchemeDefinition& definition) {
  const syntax::Scheme& scheme = definition.text;
  if (!scheme.purpose) return definition.aliased ? time_order_of(*definition.aliased) : 1;
  std::string purpose(scheme.purpose->span.text());
  std::erase(purpose, ' ');
  if (purpose == "steady") return 0;
  if (purpose == "d(u,t,t)") return 2;
  throw Error(scheme.purpose->span, "a scheme may be 'for steady' or 'for d(u, t, t)'");
}

Method instantiate_alone(const SchemeUse& scheme, const ProblemShape& problem) {
  Program nothing;
  return instantiate(scheme, {problem, problem.time_order > 0 ? make(Op::TimeStep) : 0},
                     {nothing.known, nothing.decisions});
}

Methods instantiate_schemes(const Program& program, const ProblemShape& problem) {
  const Expr dt = program.time ? make(Op::TimeStep) : 0;
  Methods methods;
  const Decider decider(program.known, methods.decisions);
  methods.solve = instantiate(program.solve.scheme, {problem, dt, program.plain_step()}, decider);
  if (const std::optional<Start>& start = program.start) {
    const Expr substep = dt / call(Function::Floor, start->substeps.value + 0.5);
    methods.start = instantiate(start->scheme, {problem, substep, program.plain_step()}, decider);
  }
  return methods;
}

}  // namespace pdec
