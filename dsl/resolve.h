// Syntax to Program: imports are read, names are resolved, and statements are checked.
#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "dsl/program.h"
#include "dsl/syntax.h"

namespace pdec {

// What the command line puts in the place of the program's own text.
struct Overrides {
  std::vector<syntax::Definition> parameters;
  std::optional<syntax::Solve> solve;
  std::optional<double> steps;  // to try a mend
  int ranks = 1;                // among which the grid is to be shared
};

Program resolve(std::shared_ptr<const syntax::File> file, const Overrides& overrides = {});

// A program that may still lack parts.
struct Sketch {
  Program program;
  std::vector<Written> equations;  // in the order of the text, and not yet given to fields
  std::vector<std::string> names;  // of all values, functions and schemes
};

Sketch resolve_sketch(std::shared_ptr<const syntax::File> file);

// The fields under an equation's highest time derivatives.
std::vector<FieldId> advanced_fields(Expr equation);

// The library's schemes, and those of a file and its imports. Its other statements are not read.
SchemeTable schemes_of(const syntax::File& file);

// A scheme with its arguments, outside any program.
SchemeUse resolve_alone(const syntax::SchemeCall& call, const SchemeTable& schemes);

}  // namespace pdec
