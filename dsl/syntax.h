// A program as it was typed: the parser's result, with a span on everything and no meaning yet.
#pragma once

#include <optional>
#include <string>
#include <variant>
#include <vector>

#include "dsl/source.h"

namespace pdec::syntax {

// A name, a keyword, an operator or the contents of a string.
struct Word {
  std::string text;
  Span span;
};

// An input is found relative to the file that names it.
inline std::filesystem::path path_named(const Word& string) {
  return std::filesystem::path(string.span.source->name).parent_path() / string.text;
}

enum class Form {
  Number,  // 1.5
  Name,    // alpha
  Call,    // children[0](children[1], ...)
  Index,   // children[0][children[1], ...]
  Prefix,  // operators[0] operators[1] ... children[0]
  Chain,   // children[0] operators[0] children[1] ..., all of one precedence
  Tuple,   // (a, b)
  Named,   // name = children[0], as an argument
  Over,    // name in children[0]..children[1]: children[2], as an argument
};

// Runs of operators are flat, so that only brackets make the tree deeper.
struct Expression {
  Form form = Form::Number;
  double number = 0;
  Word name;
  std::vector<Word> operators;
  std::vector<Expression> children;
  Span span;

  bool is_name(std::string_view text) const { return form == Form::Name && name.text == text; }
};

struct Equality {
  Expression left;
  Expression right;
  Span span;
};

// name = value, or only a name where the value may be left out.
struct Definition {
  Word name;
  std::optional<Expression> value;
  Span span;
};

// name = 1, 2, 3
struct Alternatives {
  Word name;
  std::vector<Expression> values;
  Span span;
};

struct SchemeCall {
  Word name;
  std::vector<Definition> arguments;
  Span span;
};

// ---- The statements of a scheme

struct SchemeStatement;

struct Needs {
  Expression condition;
  Span span;
};

struct Loop {
  Word index;
  Expression from;
  Expression to;
  std::vector<SchemeStatement> body;
  Span span;
};

struct First {
  std::optional<SchemeCall> scheme;
  std::vector<SchemeStatement> body;
  Span span;
};

struct SchemeStatement {
  std::variant<Equality, Needs, Loop, First> kind;
  Span span;
};

// ---- The statements of a program

struct Scheme {
  Word name;
  std::vector<Definition> parameters;
  std::optional<Expression> purpose;  // after "for"
  std::optional<SchemeCall> alias;
  std::vector<SchemeStatement> body;
  Span span;
};

struct Param {
  std::vector<Definition> definitions;
  Span span;
};

struct Let {
  Word name;
  std::vector<Word> parameters;
  Expression value;
  Span span;
};

struct Interval {
  Expression from;
  Expression to;
  Span span;
};

// periodic, cluster(c, w), map e, spectral, galerkin, cylindrical, spherical
struct AxisOption {
  Word word;
  std::vector<Expression> arguments;
  Span span;
};

struct Axis {
  Word name;
  std::optional<Interval> interval;
  Word kind;  // nodes or cells
  Expression count;
  std::vector<Expression> listed;
  std::optional<Word> file;
  std::vector<AxisOption> options;
  Span span;
};

struct Time {
  Word name;
  Interval interval;
  Word kind;  // steps or step
  Expression amount;
  Span span;
};

struct Field {
  std::vector<Word> names;
  Span span;
};

struct Input {
  Word kind;  // data or table
  Word name;
  std::vector<Word> arguments;
  Word file;
  Span span;
};

struct Operator {
  Word name;
  Expression value;
  Span span;
};

struct Equation {
  Equality equality;
  Span span;
};

struct Initial {
  Equality equality;
  Span span;
};

struct Boundary {
  std::optional<Definition> end;
  std::optional<Expression> where;
  std::optional<Equality> condition;  // none: free
  std::vector<Word> free_fields;
  Span span;
};

struct Split {
  std::vector<Expression> parts;
  Span span;
};

struct Solve {
  SchemeCall scheme;
  std::vector<Definition> options;
  Span span;
};

struct Start {
  SchemeCall scheme;
  Expression steps;
  std::optional<Expression> substeps;
  Span span;
};

struct Constraint {
  Expression inequality;
  Span span;
};

struct Event {
  Word time;
  std::vector<Expression> times;
  std::vector<Definition> assignments;
  Span span;
};

struct Assert {
  Expression claim;
  Span span;
};

struct Exact {
  Word field;
  Expression value;
  Span span;
};

struct Print {
  Word name;
  Expression value;
  std::optional<Expression> every;
  Span span;
};

struct Output {
  Word kind;  // save or plot
  std::vector<Expression> values;
  std::vector<Definition> slice;
  Word file;
  std::optional<Expression> every;
  Span span;
};

struct Import {
  Word file;
  Span span;
};

using Statement =
    std::variant<Param, Let, Axis, Time, Field, Input, Operator, Equation, Initial, Boundary, Split,
                 Solve, Start, Constraint, Event, Assert, Exact, Print, Output, Import, Scheme>;

struct File {
  std::vector<Statement> statements;
  Span span;
};

}  // namespace pdec::syntax
