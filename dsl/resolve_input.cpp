// The statements `data` and `table`, and the reading of their files.
#include <algorithm>
#include <map>
#include <mutex>
#include <tuple>

#include "dsl/resolve_statement.h"
#include "formats/file_error.h"
#include "formats/inputs.h"

namespace pdec {
namespace {

namespace fs = std::filesystem;

formats::Gridded read_input(const Input& input, const fs::path& path,
                            const std::vector<std::string>& arguments, formats::Holding holding) {
  switch (input.kind) {
    case Input::Kind::Data: return formats::read_data(path, input.axes.size(), holding);
    case Input::Kind::Table: return formats::read_table(path, input.name, arguments);
    case Input::Kind::Positions: break;
  }
  return formats::read_positions(path);
}

// A sweep and the REPL resolve a program again and again, so a file is read only if it has changed.
formats::SharedGridded remembered_input(const Input& input, const fs::path& path,
                                        const std::vector<std::string>& arguments,
                                        formats::Holding holding) {
  using Request =
      std::tuple<fs::path, Input::Kind, std::string, std::size_t, std::vector<std::string>>;
  using Version = std::pair<fs::file_time_type, std::uintmax_t>;
  static std::mutex mutex;
  static std::map<Request, std::pair<Version, formats::SharedGridded>> remembered;
  std::error_code ignored;  // reading reports it
  const Version version{fs::last_write_time(path, ignored), fs::file_size(path, ignored)};
  const std::scoped_lock lock(mutex);
  auto& [known_version, values] =
      remembered[{identity_of(path), input.kind, input.name, input.axes.size(), arguments}];
  if (!values || known_version != version)
    values = std::make_shared<const formats::Gridded>(read_input(input, path, arguments, holding));
  known_version = version;
  return values;
}

std::vector<std::string> distinct_arguments(const syntax::Input& syntax) {
  std::vector<std::string> names;
  for (const syntax::Word& argument : syntax.arguments) {
    if (std::ranges::count(names, argument.text) > 0)
      throw Error(argument.span, "'{}' is given twice", argument.text);
    if (names.size() == max_axes)
      throw Error(argument.span, "there may be at most {} arguments", max_axes);
    names.push_back(argument.text);
  }
  return names;
}

}  // namespace

int add_input(const Input& input, const std::vector<std::string>& arguments, Program& program) {
  const fs::path path = path_named(input.file);
  const auto holding = program.maps_data ? formats::Holding::Mapped : formats::Holding::Copied;
  try {
    program.known.inputs.push_back(remembered_input(input, path, arguments, holding));
  } catch (const formats::FileError& failure) {
    throw Error(input.file.span, "{}", failure.what()).help("{}", failure.help());
  }
  program.files_read.push_back(identity_of(path));
  program.inputs.push_back(input);
  return static_cast<int>(program.inputs.size()) - 1;
}

void resolve_input(const syntax::Input& syntax, ProgramScope& scope, Resolver& resolver) {
  const std::vector<std::string> arguments = distinct_arguments(syntax);
  Input input{.name = syntax.name.text, .file = syntax.file, .argument_count = arguments.size()};
  if (syntax.kind.text == "table") {
    input.kind = Input::Kind::Table;
    return scope.declare_table(syntax.name, add_input(input, arguments, scope.program()));
  }
  Attributes data;
  for (const syntax::Word& argument : syntax.arguments) {
    const AxisId axis = scope.resolve_axis(argument, resolver);
    if (data.domain.contains(axis)) throw Error(argument.span, "this axis is given twice");
    data.offset[input.axes.size()] = axis;
    data.domain |= AxisSet(axis);
    input.axes.push_back(axis);
  }
  data.id = add_input(input, {}, scope.program());
  scope.declare(syntax.name, make(Op::Data, {}, data));
}

}  // namespace pdec
