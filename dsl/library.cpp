#include "dsl/library.h"

#include <algorithm>
#include <set>

#include "dsl/diagnostic.h"
#include "dsl/parser.h"

namespace pdec {
namespace {

void check_arguments(const syntax::Scheme& scheme, const syntax::SchemeCall& call) {
  const std::set<std::string> parameters = distinct_names(scheme.parameters);
  const std::set<std::string> given = distinct_names(call.arguments);
  for (const syntax::Definition& argument : call.arguments) {
    const syntax::Word& name = argument.name;
    if (parameters.contains(name.text)) continue;
    throw Error(name.span, "the scheme '{}' has no parameter '{}'", scheme.name.text, name.text)
        .suggest(name.text, {parameters.begin(), parameters.end()});
  }
  for (const syntax::Definition& parameter : scheme.parameters) {
    if (parameter.value || given.contains(parameter.name.text)) continue;
    throw Error(call.span, "the scheme '{}' needs a value for '{}'", scheme.name.text,
                parameter.name.text);
  }
}

// A scheme's one `first` statement stands outside its loops and blocks.
const syntax::First* find_first(const std::vector<syntax::SchemeStatement>& block,
                                bool may_have_first) {
  const syntax::First* found = nullptr;
  for (const syntax::SchemeStatement& statement : block) {
    if (const auto* loop = std::get_if<syntax::Loop>(&statement.kind))
      find_first(loop->body, false);
    const auto* first = std::get_if<syntax::First>(&statement.kind);
    if (first == nullptr) continue;
    if (!may_have_first || found != nullptr) {
      throw Error(first->span, "a scheme has one 'first', outside its loops and blocks");
    }
    find_first(first->body, false);
    found = first;
  }
  return found;
}

}  // namespace

const syntax::First* first_of(const syntax::Scheme& scheme) {
  return find_first(scheme.body, true);
}

std::set<std::string> distinct_names(const std::vector<syntax::Definition>& definitions) {
  std::set<std::string> names;
  for (const syntax::Definition& definition : definitions) {
    if (!names.insert(definition.name.text).second) {
      throw Error(definition.name.span, "'{}' is given twice", definition.name.text);
    }
  }
  return names;
}

const syntax::File& library_syntax() {
  static const syntax::File file =
      parse_file(make_source("schemes.pde", std::string(library_text())));
  return file;
}

SchemeTable library_schemes() {
  SchemeTable table;
  for (const syntax::Statement& statement : library_syntax().statements) {
    define_scheme(table, std::get<syntax::Scheme>(statement));
  }
  return table;
}

void define_scheme(SchemeTable& table, const syntax::Scheme& scheme) {
  distinct_names(scheme.parameters);
  SchemeDefinition definition{.text = scheme};
  if (scheme.alias) definition.aliased = find_scheme(table, *scheme.alias);
  if (const syntax::First* first = first_of(scheme); first != nullptr && first->scheme) {
    definition.first = find_scheme(table, *first->scheme);
  }
  constexpr int longest_chain = 100;
  int links = -1;
  for (const SchemeDefinition* link = &definition; link != nullptr; ++links) {
    link = link->aliased ? link->aliased.get() : link->first.get();
  }
  if (links > longest_chain) {
    throw Error(scheme.name.span, "this scheme is defined through more than {} others",
                longest_chain);
  }
  table[scheme.name.text] = std::make_shared<const SchemeDefinition>(std::move(definition));
}

std::shared_ptr<const SchemeDefinition> find_scheme(const SchemeTable& table,
                                                    const syntax::SchemeCall& call) {
  const auto found = table.find(call.name.text);
  if (found == table.end()) {
    std::vector<std::string> names;
    for (const auto& [name, scheme] : table) names.push_back(name);
    throw Error(call.name.span, "unknown scheme '{}'", call.name.text)
        .help("'pdec schemes' lists the library; a scheme of your own goes before its use")
        .suggest(call.name.text, names);
  }
  check_arguments(found->second->text, call);
  return found->second;
}

}  // namespace pdec
