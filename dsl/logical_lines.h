// The pass before the grammar: it decides where statements end.
#pragma once

#include <string>

#include "dsl/source.h"

namespace pdec {

// The source's text with comments, and line breaks inside a statement, turned into spaces, so
// that every byte keeps its offset. Reports stray characters and unmatched brackets, and bounds
// the brackets' depth, on which the grammar recurses.
std::string join_logical_lines(const Source& source);

enum class Ending {
  Finished,     // or wrong, whatever follows
  InStatement,  // in a round or square bracket, or after an operator
  InBlock,      // between the braces of a scheme
};

// Where a text leaves off that more lines may follow.
Ending ending_of(const Source& source);

// Bytes of non-ASCII characters count, since those that are no letters are reported earlier.
bool is_name_byte(char byte);

}  // namespace pdec
