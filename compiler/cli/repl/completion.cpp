#include "compiler/cli/repl/completion.h"

#include <algorithm>

#include "compiler/cli/repl/commands.h"
#include "dsl/logical_lines.h"
#include "dsl/parser.h"

namespace pdec::repl {
namespace {

Completions file_names(std::string_view beginning) {
  namespace fs = std::filesystem;
  const fs::path typed(beginning);
  Completions found{typed.filename().string().size()};
  std::error_code code;
  for (fs::directory_iterator file(typed.has_parent_path() ? typed.parent_path() : ".", code);
       !code && file != fs::directory_iterator(); file.increment(code)) {
    const std::string name = file->path().filename();
    std::error_code ignored;
    if (name.starts_with(typed.filename().string()))
      found.words.push_back(name + (file->is_directory(ignored) ? "/" : ""));
  }
  return found;
}

Completions candidates(std::string_view line, const Draft& draft) {
  if (line.starts_with(":load ") || line.starts_with(":save "))
    return file_names(line.substr(line.find(' ') + 1));
  const bool is_in_quotes = std::ranges::count(line, '"') % 2 == 1;
  if (is_in_quotes) return file_names(line.substr(line.rfind('"') + 1));
  const std::string_view typed(
      std::ranges::find_if_not(line.rbegin(), line.rend(), is_name_byte).base(), line.end());
  const std::string_view before = trimmed(line.substr(0, line.size() - typed.size()));
  std::vector<std::string> words = before == ":" ? command_names() : draft.sketch().names;
  if (before.empty()) std::ranges::copy(keywords(), std::back_inserter(words));
  std::erase_if(words, [&](const std::string& word) { return !word.starts_with(typed); });
  return {typed.size(), words};
}

}  // namespace

Completions completions_of(std::string_view line, const Draft& draft) {
  Completions found = candidates(line, draft);
  std::ranges::sort(found.words);
  found.words.erase(std::ranges::unique(found.words).begin(), found.words.end());
  return found;
}

}  // namespace pdec::repl
