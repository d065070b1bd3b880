#include "dsl/resolve.h"

#include <algorithm>
#include <cmath>
#include <filesystem>
#include <set>
#include <utility>

#include "dsl/library.h"
#include "dsl/parser.h"
#include "dsl/resolve_statement.h"

namespace pdec {
namespace {

namespace fs = std::filesystem;

class ProgramBuilder {
 public:
  explicit ProgramBuilder(const Overrides& overrides, Expr plain_step = make(Op::TimeStep))
      : overrides_(overrides), plain_step_(plain_step) {
    program_.maps_data = overrides.ranks > 1;
  }

  Program build(std::shared_ptr<const syntax::File> file) && {
    program_.text = std::move(file);
    add_file(*program_.text);
    check_overridden_names();
    if (overrides_.solve) {
      program_.solve = resolve_solve(*overrides_.solve, schemes_, scope_, resolver_);
    }
    complete();
    // Only now is it known whether there are events, and so what formulas mean by `dt`.
    if (scope_.first_use_of_step() && program_.plain_step() != plain_step_) {
      return ProgramBuilder(overrides_, program_.plain_step()).build(program_.text);
    }
    return std::move(program_);
  }

  Sketch sketch(std::shared_ptr<const syntax::File> file) && {
    program_.text = std::move(file);
    add_file(*program_.text);
    std::vector<std::string> names = scope_.value_names();
    std::ranges::copy(scope_.function_names(), std::back_inserter(names));
    std::ranges::copy(common_function_names(), std::back_inserter(names));
    for (const auto& [name, scheme] : schemes_) names.push_back(name);
    return {std::move(program_), std::move(equations_), std::move(names)};
  }

  SchemeTable take_schemes(const syntax::File& file) && {
    takes_only_schemes_ = true;
    add_file(file);
    return std::move(schemes_);
  }

 private:
  void add_file(const syntax::File& file) {
    const fs::path identity = identity_of(file.span.source->name);
    seen_files_.insert(identity);
    program_.files_read.push_back(identity);
    program_.sources.push_back(file.span.source);
    open_files_.push_back(identity);
    for (const syntax::Statement& statement : file.statements) {
      const bool gives_schemes = std::holds_alternative<syntax::Scheme>(statement) ||
                                 std::holds_alternative<syntax::Import>(statement);
      if (takes_only_schemes_ && !gives_schemes) continue;
      std::visit([this](const auto& kind) { this->add(kind); }, statement);
    }
    open_files_.pop_back();
  }

  void add(const syntax::Import& statement) {
    constexpr std::size_t deepest_import = 64;
    const syntax::Word& name = statement.file;
    const fs::path path = path_named(name);
    if (std::ranges::count(open_files_, identity_of(path)) > 0) {
      throw Error(name.span, "'{}' imports itself", name.text);
    }
    if (open_files_.size() > deepest_import) {
      throw Error(name.span, "imports are nested more than {} deep", deepest_import);
    }
    if (!seen_files_.contains(identity_of(path)))
      add_file(parse_file(read_source(path, name.span)));
  }

  void add(const syntax::Param& statement) {
    for (const syntax::Definition& definition : statement.definitions) {
      const syntax::Word& name = definition.name;
      Parameter parameter{
          .name = name.text,
          .definition = resolve_constant(definition.value.value(), "a param", scope_, resolver_),
          .given = overriding_value(name.text)};
      const auto& [formula, span] = parameter.definition;
      const double value =
          parameter.given ? *parameter.given : resolver_.known_value(formula, span, "a param");
      if (!std::isfinite(value))
        throw Error(span, "'{}' is not finite: it is {}", name.text, value);
      scope_.declare(name, leaf(Op::Parameter, ParameterId(program_.parameters.size())));
      program_.known.parameters.push_back(value);
      program_.parameters.push_back(std::move(parameter));
    }
  }

  // The last --set of a name counts. It sees the parameters that the definition would see.
  std::optional<double> overriding_value(const std::string& name) {
    std::optional<double> value;
    for (const syntax::Definition& given : overrides_.parameters) {
      if (given.name.text != name) continue;
      try {
        const auto [formula, span] =
            resolve_constant(given.value.value(), "a param", scope_, resolver_);
        value = resolver_.known_value(formula, span, "a param");
        if (!std::isfinite(*value)) throw Error(span, "'{}' is not a finite number", span.text());
      } catch (const Error& error) {
        throw error.exits_with(ExitCode::BadCommandLine);
      }
    }
    return value;
  }

  void add(const syntax::Let& statement) {
    if (statement.parameters.empty()) {
      scope_.declare(statement.name, resolver_.resolve(statement.value));
    } else {
      scope_.declare_function(statement, resolver_);
    }
  }

  void add(const syntax::Operator& statement) {
    scope_.declare(statement.name, resolver_.resolve(statement.value));
  }

  void add(const syntax::Axis& statement) { resolve_axis(statement, scope_, resolver_); }
  void add(const syntax::Time& statement) {
    resolve_time(statement, overrides_.steps, scope_, resolver_);
  }

  void add(const syntax::Field& statement) {
    for (const syntax::Word& name : statement.names) {
      if (program_.fields.size() == max_fields) {
        throw Error(name.span, "a program may have at most {} fields", max_fields);
      }
      scope_.declare(name, leaf(Op::Field, FieldId(program_.fields.size())));
      program_.fields.push_back({.name = name.text,
                                 .span = name.span,
                                 .conditions = scope_.conditions_of_later_fields()});
    }
  }

  void add(const syntax::Equation& statement) {
    const Expr left = resolver_.resolve(statement.equality.left);
    const Expr residual = left - resolver_.resolve(statement.equality.right);
    require_no_tuple(residual, statement.span, "an equation");
    equations_.push_back(require_pointwise(residual, statement.span, "an equation"));
  }

  void add(const syntax::Initial& statement) {
    const auto& [left, right, span] = statement.equality;
    const Expr target = resolver_.resolve(left);
    const bool is_velocity = target.is(Op::TimeDerivative) && target.operand(0).is(Op::Field);
    if (!target.is(Op::Field) && !is_velocity) {
      throw Error(left.span, "'{}' is not a field", left.span.text());
    }
    set_once(fields_in(target).front(), is_velocity ? &Field::velocity : &Field::initial,
             require_formula(resolver_.resolve(right), right.span, "a start value"),
             is_velocity ? "a start velocity" : "start values");
  }

  void add(const syntax::Exact& statement) {
    const FieldId field = resolve_field(statement.field, scope_, resolver_);
    const Expr value = resolver_.resolve(statement.value);
    set_once(field, &Field::exact,
             require_formula(value, statement.value.span, "an exact solution"),
             "an exact solution");
  }

  void set_once(FieldId field, std::optional<Written> Field::* member, const Written& value,
                std::string_view what) {
    std::optional<Written>& slot = program_.fields[field].*member;
    if (slot) {
      throw Error(value.span, "'{}' already has {}", program_.fields[field].name, what)
          .help("see {}:{}", slot->span.source->name, slot->span.line());
    }
    slot = value;
  }

  void add(const syntax::Boundary& statement) {
    resolve_boundary(statement, boundary_statements_++, scope_, resolver_);
  }

  void add(const syntax::Split& statement) {
    if (!parts_.empty()) throw Error(statement.span, "there is already a split");
    for (const syntax::Expression& part : statement.parts) {
      parts_.push_back(require_pointwise(resolver_.resolve(part), part.span, "a part"));
    }
    program_.split.resize(parts_.size());  // a scheme's argument may sum over them
  }

  void add(const syntax::Scheme& statement) {
    if (!own_schemes_.insert(statement.name.text).second) {
      throw Error(statement.name.span, "the scheme '{}' is declared twice", statement.name.text);
    }
    define_scheme(schemes_, statement);
  }

  void add(const syntax::Solve& statement) {
    if (std::exchange(has_solve_, true)) throw Error(statement.span, "there is already a solve");
    if (!overrides_.solve) program_.solve = resolve_solve(statement, schemes_, scope_, resolver_);
  }

  void add(const syntax::Start& statement) {
    if (program_.start) throw Error(statement.span, "there is already a start");
    program_.start = resolve_start(statement, schemes_, scope_, resolver_);
  }

  void add(const syntax::Assert& statement) {
    program_.assertions.push_back(resolve_assertion(statement, resolver_));
  }

  void add(const syntax::Print& statement) {
    Print print{statement.name.text, {resolver_.resolve(statement.value), statement.value.span}};
    require_no_tuple(print.value.value, print.value.span, "a print");
    check_positions(print.value.value, program_);
    if (!print.value.value->axes.empty() || print.value.value->has_field) {
      throw Error(print.value.span, "a print is one number, but this varies over the grid")
          .help("take it with at(...), integral(...), maximum(...) or minimum(...)");
    }

    if (statement.every) {
      print.every = resolve_constant(*statement.every, "a number of steps", scope_, resolver_);
    }
    scope_.declare(statement.name, print.value.value);
    program_.prints.push_back(std::move(print));
  }

  void add(const syntax::Input& statement) { resolve_input(statement, scope_, resolver_); }
  void add(const syntax::Constraint& statement) {
    resolve_constraint(statement, scope_, resolver_);
  }
  void add(const syntax::Event& statement) {
    program_.events.push_back(resolve_event(statement, scope_, resolver_));
  }

  void add(const syntax::Output& statement) {
    program_.files.push_back(resolve_output(statement, scope_, resolver_));
  }

  void check_overridden_names() const {
    const std::vector<std::string> names = program_.names().parameters;
    for (const syntax::Definition& given : overrides_.parameters) {
      if (std::ranges::count(names, given.name.text) > 0) continue;
      throw Error(given.name.span, "'{}' has no param '{}'", program_.text->span.source->name,
                  given.name.text)
          .suggest(given.name.text, names)
          .exits_with(ExitCode::BadCommandLine);
    }
  }

  void complete() {
    const Span top{program_.text->span.source};
    if (program_.axes.empty()) {
      throw Error(top, "the program has no axis")
          .help("add one, as in 'axis x in [0, 1] nodes 101'");
    }
    if (program_.fields.empty()) throw Error(top, "the program has no field").help("add 'field u'");
    add_centres(program_);
    assign_equations(equations_, program_);
    for (const Field& field : program_.fields) check_complete(field);
    for (std::size_t index = 0; index < parts_.size(); ++index) {
      program_.split[index] = resolve_part(parts_[index], program_);
    }
    if (!program_.time) check_steady();
  }

  void check_complete(const Field& field) const {
    if (!field.equation) throw Error(field.span, "'{}' has no equation", field.name);
    if (program_.time && !field.initial) {
      throw Error(field.span, "'{}' has no start values", field.name)
          .help("add them, as in 'initial {} = 0'", field.name);
    }
  }

  void check_steady() const {
    constexpr std::string_view help =
        "for a problem in time, add a statement such as 'time t in [0, 1] steps 100'";
    if (program_.start) {
      throw Error(program_.start->scheme.span, "a steady problem has no 'start'").help("{}", help);
    }
    if (const std::optional<Span>& use = scope_.first_use_of_step()) {
      throw Error(*use, "a steady problem has no 'dt'").help("{}", help);
    }
  }

  const Overrides& overrides_;
  Expr plain_step_;
  Program program_;
  ProgramScope scope_{program_, plain_step_};
  Resolver resolver_{scope_, {program_.known, program_.decisions}};
  SchemeTable schemes_ = library_schemes();
  std::set<std::string> own_schemes_;
  std::set<fs::path> seen_files_;
  std::vector<fs::path> open_files_;
  std::vector<Written> equations_;
  std::vector<Written> parts_;
  int boundary_statements_ = 0;
  bool has_solve_ = false;
  bool takes_only_schemes_ = false;
};

}  // namespace

Program resolve(std::shared_ptr<const syntax::File> file, const Overrides& overrides) {
  return ProgramBuilder(overrides).build(std::move(file));
}

Sketch resolve_sketch(std::shared_ptr<const syntax::File> file) {
  return ProgramBuilder({}).sketch(std::move(file));
}

SchemeTable schemes_of(const syntax::File& file) { return ProgramBuilder({}).take_schemes(file); }

SchemeUse resolve_alone(const syntax::SchemeCall& call, const SchemeTable& schemes) {
  Program nothing;
  ProgramScope scope(nothing);
  Resolver resolver(scope, {nothing.known, nothing.decisions});
  return resolve_solve({.scheme = call}, schemes, scope, resolver).scheme;
}

}  // namespace pdec
