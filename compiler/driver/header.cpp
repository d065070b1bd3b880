#include "compiler/driver/header.h"

#include <fmt/ranges.h>

#include <algorithm>
#include <array>
#include <fstream>
#include <set>
#include <sstream>

#include "dsl/diagnostic.h"

namespace pdec {
namespace {

constexpr std::string_view first_line =
    "/* Written by 'pdec build', which replaces it with each build.";

struct ApiFunction {
  std::string_view name;
  std::string_view declaration;  // "{0}" is the prefix
  std::string_view comment;
};

constexpr auto api = std::to_array<ApiFunction>({
    {"create", "{0}_solver* {0}_create(void);",
     "A solver at the start, with the parameters above. It is null only if there is no memory "
     "for a\nhandle. If it cannot start, as on a CPU that lacks its instructions, its error says "
     "why."},
    {"destroy", "void {0}_destroy({0}_solver* solver);", "A null handle is passed over."},
    {"set", "int {0}_set({0}_solver* solver, const char* param, double value);",
     "Replaces a parameter, grid sizes too, and returns to the start. Those defined from it "
     "follow."},
    {"set_data",
     "int {0}_set_data({0}_solver* solver, const char* name, const double* values, size_t count);",
     "Copies new values for a 'data' statement, the first axis slowest, or a 'table' on its own\n"
     "arguments, and returns to the start."},
    {"set_field",
     "int {0}_set_field({0}_solver* solver, const char* field, const double* values, size_t "
     "count);",
     "Replaces a field's current values, given at all points. Fixed points keep their boundary\n"
     "values. Call it after 'set', which returns to the program's own start values."},
    {"set_threads", "int {0}_set_threads({0}_solver* solver, int threads);",
     "0, the default, takes as many as the work can use. The state and the results stay the same."},
    {"step", "int {0}_step({0}_solver* solver, long steps);",
     "Takes so many steps, or as many as are left."},
    {"run", "int {0}_run({0}_solver* solver);",
     "Steps to the end time, or until a steady problem is solved."},
    {"time", "double {0}_time(const {0}_solver* solver);",
     "0 for a steady problem, and NaN on an error."},
    {"extent", "size_t {0}_extent(const {0}_solver* solver, int axis);",
     "The number of points of an axis, fixed ones too; 0 on an error."},
    {"axis", "int {0}_axis(const {0}_solver* solver, int axis, double* out, size_t count);",
     "Their positions. The count must be the extent."},
    {"field",
     "int {0}_field(const {0}_solver* solver, const char* field, double* out, size_t count);",
     "The current values, the first axis slowest. The count must be the product of the extents."},
    {"result", "int {0}_result({0}_solver* solver, const char* print_name, double* out);",
     "The value of a 'print' on the current state."},
    {"error", "const char* {0}_error(const {0}_solver* solver);",
     "Why the last call failed, or an empty text. It is never null, and lasts until the next "
     "call."},
});

// No file's name may end the comment, open another, or join lines by a backslash or a trigraph.
std::string harmless(const std::string& line) {
  std::string text;
  for (const char sign : printable(line)) {
    const std::string pair = {text.empty() ? ' ' : text.back(), sign};
    if (pair == "*/" || pair == "/*" || pair == "??") text += ' ';
    text += sign;
  }
  text.erase(text.find_last_not_of(' ') + 1);
  return text.ends_with('\\') ? text + " ." : text;
}

std::string comment_lines(std::string_view text) {
  std::istringstream lines{std::string(text)};
  std::string comment;
  for (std::string line; std::getline(lines, line);) comment += " *" + harmless(" " + line) + "\n";
  return comment;
}

// Its first line opens it, and its last one closes it.
std::string block_comment(std::string_view text) {
  std::string comment = comment_lines(text);
  comment.pop_back();
  return "/" + comment.substr(1) + " */";
}

// The parameters that an expression holds, and those that they are defined from.
void add_parameters_of(Expr e, const Program& program, std::set<int>& found) {
  if (contains(e, Op::TimeStep)) add_parameters_of(program.time.value().step, program, found);
  for (const Expr held : find_all(e, Op::Parameter)) {
    const Parameter& parameter = program.parameters[held->id];
    if (found.insert(held->id).second && !parameter.given)
      add_parameters_of(parameter.definition.value, program, found);
  }
}

std::string parameters_text(const Compilation& compilation) {
  const Program& program = compilation.program;
  std::vector<std::string> notes(program.parameters.size());
  for (const Decision& decision : compilation.plan.decisions) {
    std::set<int> held;
    add_parameters_of(decision.value, program, held);
    for (const int index : held) {
      if (notes[index].starts_with("fixed")) continue;
      notes[index] =
          (decision.is_test ? "any value that keeps " : "fixed: it decides ") + decision.what;
    }
  }
  std::string text = program.parameters.empty() ? "" : "Parameters:\n";
  for (std::size_t index = 0; index < notes.size(); ++index) {
    const std::string value =
        fmt::format("{} = {}", program.parameters[index].name, program.known.parameters[index]);
    text += fmt::format("  {:<24}  {}\n", value, notes[index]);
  }
  return text;
}

std::string contents_text(const Compilation& compilation, const runtime::Solver& solver) {
  const Program& program = compilation.program;
  std::string text = "Axes:\n";
  for (const AxisId id : program.all_axes().list()) {
    const runtime::Axis& axis = solver.axes()[id];
    text += fmt::format("  {}: {}, {} points in [{}, {}]\n", id.index, axis.name(),
                        axis.points().size(), axis.from(), axis.to());
  }
  text += fmt::format("Fields: {}\n", fmt::join(program.names().fields, ", "));
  std::vector<std::string> prints(program.prints.size());
  std::ranges::transform(program.prints, prints.begin(), &Print::name);
  if (!prints.empty()) text += fmt::format("Prints: {}\n", fmt::join(prints, ", "));
  for (std::size_t index = 0; index < program.inputs.size(); ++index) {
    const Input& input = program.inputs[index];
    if (input.kind == Input::Kind::Positions) continue;
    text += fmt::format("{}: {}, with the {} values of {}\n",
                        input.kind == Input::Kind::Data ? "Data" : "Table", input.name,
                        formats::shape_text(program.known.inputs[index]->shape),
                        printable(input.file.text));
  }
  return text + parameters_text(compilation);
}

constexpr std::string_view usage =
    R"(Link it with -lm -pthread. It never prints, exits or writes a file. Solvers share nothing, so each
may be used by another thread.

An int result is 0, or:
  1  a value makes no sense for the program, memory is short, or the CPU is too old
  2  a null pointer, an unknown name, a wrong count, a value that is not finite, a fixed parameter
  4  the run failed: a value that is not finite, a zero pivot, no convergence
A call that fails leaves the solver as it was. A run that fails is reported again, until one of
'set', 'set_data' and 'set_field' returns to the start.
)";

}  // namespace

std::vector<std::string> api_functions() {
  std::vector<std::string> names(api.size());
  std::ranges::transform(api, names.begin(), &ApiFunction::name);
  return names;
}

std::string header_text(const Product& product, const Compilation& compilation,
                        const runtime::Solver& solver, const Processor& processor,
                        const std::string& report) {
  const std::filesystem::path source = compilation.program.text->span.source->name;
  const std::string description = fmt::format(
      "\nThe solver of {}, for {}.\n{}\n{}\nThe check holds for the values above, and is not "
      "repeated when they change:\n\n{}",
      printable(source.filename().string()),
      processor.name == Processor().name ? "the CPU that built it" : "the CPU " + processor.name,
      usage, contents_text(compilation, solver), report);
  std::string text = fmt::format("{}\n{} */\n", first_line, comment_lines(description));
  text += fmt::format(
      "#ifndef PDEC_SOLVER_{0}_H\n#define PDEC_SOLVER_{0}_H\n\n#include <stddef.h>\n\n"
      "#ifdef __cplusplus\nextern \"C\" {{\n#endif\n\ntypedef struct {0}_solver {0}_solver;\n",
      product.name);
  for (const ApiFunction& function : api) {
    text += fmt::format("\n{}\n{}\n", block_comment(function.comment),
                        fmt::format(fmt::runtime(function.declaration), product.name));
  }
  return text + "\n#ifdef __cplusplus\n}\n#endif\n\n#endif\n";
}

void check_header_may_be_written(const Product& product) {
  std::ifstream file(product.header);
  std::string line;
  if (!std::getline(file, line) || line == first_line) return;
  throw Error({}, "'{}' would be replaced by the solver's header, but pdec did not write it",
              product.header.string())
      .help("move it away, or give the solver another name");
}

}  // namespace pdec
