// The statements `save` and `plot`.
#include <fmt/ranges.h>

#include <algorithm>
#include <filesystem>
#include <set>

#include "dsl/logical_lines.h"
#include "dsl/resolve_statement.h"

namespace pdec {
namespace {

namespace fs = std::filesystem;

struct Slice {
  AxisSet axes;
  std::vector<Expr> positions;  // on every axis
};

Slice resolve_slice(const syntax::Output& syntax, ProgramScope& scope, Resolver& resolver) {
  Slice slice{.positions = std::vector<Expr>(scope.use_all_axes().size())};
  for (const syntax::Definition& cut : syntax.slice) {
    const AxisId axis = scope.resolve_axis(cut.name, resolver);
    if (slice.axes.contains(axis)) throw Error(cut.span, "'{}' is given twice", cut.name.text);
    const Expr position = scope.resolve_position(axis, cut.value.value(), resolver);
    slice.axes |= AxisSet(axis);
    slice.positions[axis] = require_constant(position, cut.span, "the position of a slice").value;
  }
  return slice;
}

// Its text on one line.
std::string name_of(const syntax::Expression& syntax) {
  std::string name;
  for (const char sign :
       join_logical_lines(make_source("", "(" + std::string(syntax.span.text()) + ")"))) {
    if (sign != ' ' || !name.ends_with(' ')) name += sign;
  }
  return name.substr(1, name.size() - 2);
}

void check_kind(const syntax::Output& syntax, const std::string& extension) {
  const bool is_plot = syntax.kind.text == "plot";
  const std::set<std::string> kinds = is_plot
                                          ? std::set<std::string>{".png", ".svg"}
                                          : std::set<std::string>{".csv", ".npy", ".npz", ".vtr"};
  if (!kinds.contains(extension)) {
    throw Error(syntax.file.span, "'{}' writes {}, but this name ends otherwise", syntax.kind.text,
                fmt::join(kinds, ", "));
  }
  if (extension == ".npy" && syntax.values.size() > 1) {
    throw Error(syntax.values[1].span, "an .npy file holds one array")
        .help("an .npz file holds several");
  }
}

void check_axis_count(const syntax::Output& syntax, const std::string& extension,
                      std::size_t count) {
  if (syntax.kind.text == "plot" && count == 0 && !syntax.every) {
    throw Error(syntax.span, "this slice leaves nothing to plot along")
        .help("with 'every', a point is plotted against time");
  }
  const std::size_t most = syntax.kind.text == "plot" ? 2 : 3;
  if (count <= most || (syntax.kind.text == "save" && extension != ".vtr")) return;
  throw Error(syntax.span, "a {} file shows at most {} axes, but this has {}", extension, most,
              count)
      .help("take a slice, as in '{} u at z = 0.5 to ...'", syntax.kind.text);
}

// Arrays and columns go by their names.
void check_names(const OutputFile& file, const Slice& slice, const Program& program) {
  std::set<std::string> taken;
  for (const AxisId axis : program.all_axes().list()) {
    if (!slice.axes.contains(axis)) taken.insert(program.axes[axis].name);
  }
  if (file.every) taken.insert(program.time ? program.time->name : "step");
  for (const View& view : file.views) {
    if (!taken.insert(view.name).second)
      throw Error(view.value.span, "the file already holds '{}'", view.name);
  }
}

void check_path(const OutputFile& file, const Program& program) {
  for (const OutputFile& other : program.files) {
    if (fs::path(other.path.text).lexically_normal() != fs::path(file.path.text).lexically_normal())
      continue;
    throw Error(file.path.span, "'{}' is written twice", file.path.text)
        .help("see {}", place_of(other.path.span));
  }
}

View resolve_view(const syntax::Expression& syntax, const Slice& slice, const Span& statement,
                  ProgramScope& scope, Resolver& resolver) {
  const Expr value = require_state(resolver.resolve(syntax), syntax.span, "an output").value;
  check_positions(value, scope.program());
  std::vector<Expr> operands = {value};
  std::ranges::copy(slice.positions, std::back_inserter(operands));
  std::vector<Span>& spans = scope.program().measure_spans;
  const Attributes attributes{
      .id = static_cast<int>(spans.size()), .domain = slice.axes, .measure = MeasureKind::Values};
  spans.push_back(statement);
  return {name_of(syntax), {make(Op::Measure, std::move(operands), attributes), syntax.span}};
}

}  // namespace

void check_positions(Expr shown, const Program& program) {
  for (const Expr measure : find_all(shown, Op::Measure)) {
    for (std::size_t index = 1; index < measure->operands.size(); ++index) {
      if (measure.operand(index)->axes.empty()) continue;
      throw Error(program.measure_spans[measure->id],
                  "'at' needs one number as its position on '{}'", program.axes[index - 1].name);
    }
  }
}

OutputFile resolve_output(const syntax::Output& syntax, ProgramScope& scope, Resolver& resolver) {
  const Slice slice = resolve_slice(syntax, scope, resolver);
  OutputFile file{.path = syntax.file};
  for (const syntax::Expression& value : syntax.values) {
    file.views.push_back(resolve_view(value, slice, syntax.span, scope, resolver));
  }
  if (syntax.every)
    file.every = resolve_constant(*syntax.every, "a number of steps", scope, resolver);
  if (syntax.kind.text.empty()) return file;  // the REPL's
  const std::string extension = fs::path(file.path.text).extension();
  check_kind(syntax, extension);
  check_axis_count(syntax, extension, scope.program().axes.size() - slice.axes.size());
  if (syntax.kind.text == "save" && extension != ".npy") check_names(file, slice, scope.program());
  check_path(file, scope.program());
  return file;
}

}  // namespace pdec
