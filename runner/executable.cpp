// The `main` of a built executable.
#include <CLI/CLI.hpp>
#include <cmath>
#include <cstdio>
#include <sstream>

#include "dsl/parser.h"
#include "dsl/resolve_expression.h"
#include "runner/errors.h"
#include "runner/interruption.h"
#include "runner/json.h"
#include "runner/output.h"
#include "runner/recorder.h"
#include "runner/report.h"
#include "runner/stepping.h"
#include "runtime/built_solver.h"
#include "runtime/processor.h"

extern "C" const PdecManifest pdec_manifest;

namespace pdec {
namespace {

struct ExecutableOptions {
  std::vector<std::string> settings;
  std::string folder = ".";
  int threads = 0;
  bool json = false;
};

std::span<const PdecParameter> parameters() {
  const PdecDescriptor& descriptor = *pdec_manifest.descriptor;
  return {descriptor.parameters, static_cast<std::size_t>(descriptor.parameter_count)};
}

// What a value after --set sees: the parameters before the one that it replaces.
class EarlierParameters : public Scope {
 public:
  EarlierParameters(const runtime::Given& given, int count) {
    const std::vector<double> scalars = runtime::constants_of(*pdec_manifest.descriptor, given);
    for (const PdecParameter& parameter : parameters().first(count))
      values_[parameter.name] = scalars[parameter.value_id];
  }

  double value_of(const syntax::Expression& syntax) {
    const KnownValues none;
    Decisions ignored;
    Resolver resolver(*this, {none, ignored});
    const double value = resolver.known_value(resolver.resolve(syntax), syntax.span, "a param");
    if (!std::isfinite(value))
      throw Error(syntax.span, "'{}' is not a finite number", syntax.span.text());
    return value;
  }

  std::optional<Expr> value(const syntax::Word& name) override {
    const auto found = values_.find(name.text);
    return found == values_.end() ? std::nullopt : std::optional<Expr>(found->second);
  }
  std::optional<Expr> call(const syntax::Expression& /*call*/, Resolver& /*resolver*/) override {
    return std::nullopt;
  }
  Expr index(const syntax::Expression& indexed, Resolver& /*resolver*/) override {
    throw Error(indexed.span, "a param must be a constant");
  }
  std::vector<std::string> value_names() const override {
    std::vector<std::string> names;
    names.reserve(values_.size());
    for (const auto& [name, value] : values_) names.push_back(name);
    return names;
  }
  std::vector<std::string> function_names() const override { return {}; }

 private:
  std::map<std::string, double> values_;
};

runtime::Given given_by(const ExecutableOptions& options, const runtime::BuiltSolver& built) {
  runtime::Given given = built.given();
  try {
    std::map<int, syntax::Expression> values;
    for (const std::string& setting : options.settings) {
      const syntax::Definition definition = parse_definition(make_source("--set", setting));
      values[built.parameter_named(definition.name.text)] = definition.value.value();
    }
    for (const auto& [index, value] : values) {
      given.parameters[index] = EarlierParameters(given, index).value_of(value);
    }
  } catch (const Error& error) {
    throw error.exits_with(ExitCode::BadCommandLine);
  }
  return given;
}

void run(const ExecutableOptions& options) {
  runtime::check_processor(pdec_manifest);
  Seconds seconds;
  const Stopwatch setting_up;
  runtime::BuiltSolver built(pdec_manifest);
  built.set_threads(options.threads);
  built.change(given_by(options, built));
  seconds.setup = setting_up.seconds();
  if (!options.settings.empty() && pdec_manifest.is_unconditionally_stable == 0) {
    std::fputs("note: stability was checked only for the parameters of the build\n", stderr);
  }

  Recorder recorder(built.solver(), options.folder);
  const Stopwatch stepping;
  take_steps(built.solver(), INT64_MAX, {&recorder});
  seconds.stepping = stepping.seconds();
  const Results results = finish(built.solver(), recorder);
  write_to_standard_output(options.json ? json_line(json_report(results, seconds))
                                        : text_report(results));
}

// Nothing if only help is asked for.
std::optional<ExecutableOptions> read_command_line(int count, char** words) {
  ExecutableOptions options;
  CLI::App app("A solver that pdec has built.", pdec_manifest.name);
  app.add_option("--set", options.settings, "Replace a param; may be repeated")
      ->type_name("NAME=VALUE")
      ->allow_extra_args(false);
  app.add_flag("--json", options.json, "Write one JSON value to standard output");
  app.add_option("--threads", options.threads, "Default: all cores that the work can use")
      ->check(CLI::Range(1, runtime::BuiltSolver::most_threads));
  app.add_option("--out-dir", options.folder, "Where 'save' and 'plot' write; made if missing")
      ->type_name("DIR");
  std::string names;
  for (const PdecParameter& parameter : parameters()) names += fmt::format(" {}", parameter.name);
  app.footer("Parameters:" + (names.empty() ? " none" : names));
  try {
    app.parse(count, words);
    return options;
  } catch (const CLI::Success& request) {
    std::ostringstream answer;
    app.exit(request, answer);
    write_to_standard_output(answer.str());
    return std::nullopt;
  } catch (const CLI::ParseError& error) {
    throw Error({}, "{}", error.what())
        .help("'--help' lists the options")
        .exits_with(ExitCode::BadCommandLine);
  }
}

void run_with_places(int count, char** words) {
  try {
    if (const auto options = read_command_line(count, words)) run(*options);
  } catch (const runtime::Failure& failure) {
    const char* place = runtime::place_of(failure, pdec_manifest);
    throw error_of(failure, {}).placed_at(*place == '\0' ? pdec_manifest.name : place);
  } catch (const Error& error) {
    throw error.span().source ? error : error.placed_at(pdec_manifest.name);
  }
}

}  // namespace
}  // namespace pdec

int main(int argc, char** argv) {
  pdec::handle_signals();
  return pdec::reporting_errors([&] { pdec::run_with_places(argc, argv); });
}
