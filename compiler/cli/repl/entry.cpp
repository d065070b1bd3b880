#include "compiler/cli/repl/entry.h"

#include <algorithm>

#include "dsl/diagnostic.h"
#include "dsl/logical_lines.h"
#include "dsl/parser.h"

namespace pdec::repl {
namespace {

namespace fs = std::filesystem;

const Span& span_of(const syntax::Statement& statement) {
  return std::visit([](const auto& kind) -> const Span& { return kind.span; }, statement);
}

std::string without_spaces(std::string_view text) {
  std::string packed(text);
  std::erase_if(packed, [](char sign) { return sign == ' ' || sign == '\t'; });
  return packed;
}

// What a statement settles, beside the names that it declares. Two with the same subject clash.
struct Subject {
  std::string operator()(const syntax::Initial& own) const {
    return "initial " + without_spaces(own.equality.left.span.text());
  }
  std::string operator()(const syntax::Exact& own) const { return "exact " + own.field.text; }
  std::string operator()(const syntax::Output& own) const { return "file " + own.file.text; }
  std::string operator()(const syntax::Scheme& own) const { return "scheme " + own.name.text; }
  std::string operator()(const syntax::Time& /*own*/) const { return "time"; }
  std::string operator()(const syntax::Split& /*own*/) const { return "split"; }
  std::string operator()(const syntax::Solve& /*own*/) const { return "solve"; }
  std::string operator()(const syntax::Start& /*own*/) const { return "start"; }
  std::string operator()(const syntax::Event& own) const {
    return "event " + without_spaces(own.times.front().span.through(own.times.back().span).text());
  }
  std::string operator()(const syntax::Constraint& own) const {
    const syntax::Expression& inequality = own.inequality;
    if (inequality.form != syntax::Form::Chain) return "constraint";
    return "constraint " +
           without_spaces(inequality.span.through(inequality.operators.front().span).text());
  }
  template <typename Other>
  std::string operator()(const Other& own) const {
    return without_spaces(own.span.text());
  }
};

const syntax::Word* input_of(const syntax::Statement& statement) {
  if (const auto* input = std::get_if<syntax::Input>(&statement)) return &input->file;
  const auto* axis = std::get_if<syntax::Axis>(&statement);
  return axis != nullptr && axis->file ? &*axis->file : nullptr;
}

void add_entries(const Source& source, std::set<fs::path>& seen, std::vector<Entry>& entries) {
  const std::string_view text = source->text;
  std::size_t done = 0;
  for (const syntax::Statement& statement : parse_file(source).statements) {
    const Span& span = span_of(statement);
    const std::size_t begin = std::max(span.line_begin(), done);
    const std::size_t end = std::min(text.find('\n', span.end - 1), text.size());
    Entry entry{statement, std::string(text.substr(begin, end - begin)),
                std::string(text.substr(done, begin - done))};
    done = std::min(end + 1, text.size());
    const auto* import = std::get_if<syntax::Import>(&statement);
    if (import == nullptr) {
      entries.push_back(std::move(entry));
    } else if (const fs::path path = path_named(import->file);
               seen.insert(identity_of(path)).second) {
      const std::size_t first = entries.size();
      add_entries(read_source(path, import->file.span), seen, entries);
      if (first < entries.size()) entries[first].lead.insert(0, entry.lead);
    }
  }
  if (entries.empty() || done == text.size()) return;
  entries.back().trail += std::string(text.substr(done)) + (text.ends_with('\n') ? "" : "\n");
}

}  // namespace

std::vector<std::string> Entry::declared_names() const {
  std::vector<std::string> names;
  const auto collect = [&](const auto& own) {
    if constexpr (requires { own.name; }) names.push_back(own.name.text);
    if constexpr (requires { own.names; }) {
      for (const syntax::Word& name : own.names) names.push_back(name.text);
    }
    if constexpr (requires { own.definitions; }) {
      for (const syntax::Definition& definition : own.definitions)
        names.push_back(definition.name.text);
    }
  };
  std::visit(collect, statement);
  if (is<syntax::Time>()) names.emplace_back("dt");
  return names;
}

std::set<std::string> Entry::mentioned_names() const {
  const std::string code = join_logical_lines(make_source("", text));
  std::set<std::string> names;
  // The first word is the statement's keyword.
  auto end = std::find_if_not(std::ranges::find_if(code, is_name_byte), code.end(), is_name_byte);
  while (end != code.end()) {
    const auto begin = std::find_if(end, code.end(), is_name_byte);
    end = std::find_if_not(begin, code.end(), is_name_byte);
    names.emplace(begin, end);
  }
  return names;
}

bool Entry::clashes_with(const Entry& other) const {
  if (is<syntax::Equation>()) return false;
  if (std::visit(Subject(), statement) == std::visit(Subject(), other.statement)) return true;
  // The names of schemes are apart from those of values.
  if (is<syntax::Scheme>() || other.is<syntax::Scheme>()) return false;
  const std::vector<std::string> names = declared_names();
  return std::ranges::find_first_of(names, other.declared_names()) != names.end();
}

std::vector<Entry> Entry::pieces() const {
  if (declared_names().size() < 2 || is<syntax::Time>()) return {*this};
  std::vector<Entry> all;
  if (const auto* field = std::get_if<syntax::Field>(&statement)) {
    for (const syntax::Word& name : field->names)
      all.push_back({syntax::Field{{name}, name.span}, "field " + name.text});
  } else {
    for (const syntax::Definition& one : std::get<syntax::Param>(statement).definitions) {
      all.push_back({syntax::Param{{one}, one.span}, "param " + std::string(one.span.text())});
    }
  }
  const std::size_t comment = text.find('#', text.rfind('\n') + 1);
  if (comment != std::string::npos) all.front().lead = text.substr(comment) + "\n";
  all.front().lead.insert(0, lead);
  all.back().trail = trail;
  return all;
}

std::string Entry::text_in(const fs::path& folder) const {
  const syntax::Word* file = input_of(statement);
  if (file == nullptr || fs::path(file->text).is_absolute()) return text;
  std::error_code code;
  const fs::path seen = fs::proximate(path_named(*file), folder, code);
  if (code) return text;
  const std::size_t begin = text.find('"' + file->text + '"') + 1;
  return std::string(text).replace(begin, file->text.size(), seen.string());
}

std::vector<Entry> entries_of(const Source& source) {
  std::set<fs::path> seen = {identity_of(source->name)};
  std::vector<Entry> entries;
  add_entries(source, seen, entries);
  return entries;
}

}  // namespace pdec::repl
