// A statement of the program that the REPL holds, with the text that it is saved as.
#pragma once

#include <filesystem>
#include <set>
#include <string>
#include <vector>

#include "dsl/syntax.h"

namespace pdec::repl {

struct Entry {
  syntax::Statement statement;
  std::string text;
  std::string lead;   // the comments and blank lines before it
  std::string trail;  // those after the last statement of a file

  template <typename Kind>
  bool is() const {
    return std::holds_alternative<Kind>(statement);
  }

  // Of values, functions and schemes.
  std::vector<std::string> declared_names() const;
  std::set<std::string> mentioned_names() const;

  // Whether a program may hold only one of the two. Equations are not told apart here.
  bool clashes_with(const Entry& other) const;

  // An entry for each name of a `param` or `field` statement.
  std::vector<Entry> pieces() const;

  // With the name of the file that it reads as seen from `folder`.
  std::string text_in(const std::filesystem::path& folder) const;
};

// Imports are replaced by their statements, so that those can be replaced in turn.
std::vector<Entry> entries_of(const Source& source);

}  // namespace pdec::repl
