// The grammar, one labelled rule for each production. `a > b` reports "expected b" where `b`
// does not follow; `a >> b` backs out.
#include "dsl/parser.h"

#include "dsl/grammar_actions.h"

namespace pdec::grammar {
namespace {

using namespace syntax;

// NOLINTBEGIN(bugprone-chained-comparison): `>` is X3's expectation
// ---- Tokens

constexpr Token name{"a name", &name_length};
constexpr Token number{"a number", &number_length};
constexpr Token quoted{"a file name in quotes", &string_length};
constexpr auto comma = token(",");
constexpr auto equals = token("=");
constexpr auto colon = token(":");
constexpr auto open = token("(");
constexpr auto close = token(")");
constexpr auto open_square = token("[");
constexpr auto close_square = token("]");
constexpr auto line_break = token("\n");

constexpr x3::rule<struct file_name_tag, Word> file_name = "a file name in quotes";
constexpr x3::rule<struct end_tag> end_of_statement = "the end of the statement";
constexpr x3::rule<struct names_tag, std::vector<Word>> names = "a name";

const auto file_name_def = quoted[take_unquoted];
const auto end_of_statement_def = +line_break | &token("}") | x3::eoi;
const auto names_def = name[append] >> *(comma > name[append]);

// ---- Expressions, loosest first

constexpr x3::rule<struct expression_tag, Expression> expression = "an expression";
constexpr x3::rule<struct conjunction_tag, Expression> conjunction = "an expression";
constexpr x3::rule<struct negation_tag, Expression> negation = "an expression";
constexpr x3::rule<struct comparison_tag, Expression> comparison = "an expression";
constexpr x3::rule<struct sum_tag, Expression> sum = "an expression";
constexpr x3::rule<struct product_tag, Expression> product = "an expression";
constexpr x3::rule<struct signed_power_tag, Expression> signed_power = "an expression";
constexpr x3::rule<struct power_tag, Expression> power = "an expression";
constexpr x3::rule<struct exponent_tag, Expression> exponent = "an expression";
constexpr x3::rule<struct operand_tag, Expression> operand = "an expression";
constexpr x3::rule<struct bracketed_tag, Expression> bracketed = "an expression";
constexpr x3::rule<struct reference_tag, Expression> reference = "a name";
constexpr x3::rule<struct indexed_tag, Expression> indexed = "a name";
constexpr x3::rule<struct called_tag, Expression> called = "a name";
constexpr x3::rule<struct argument_tag, Expression> argument = "an expression";
constexpr x3::rule<struct named_argument_tag, Expression> named_argument = "an argument";
constexpr x3::rule<struct range_argument_tag, Expression> range_argument = "a range";

constexpr auto done = x3::eps[unwrap_if_alone];

constexpr auto chain(const auto& tighter, const char* operators) {
  const auto link = token(operators)[add_operator<Form::Chain>] > tighter[add_child];
  return tighter[add_child] >> *link >> done;
}

constexpr auto prefixed(const char* operators, const auto& tighter) {
  const auto prefixes = +token(operators)[add_operator<Form::Prefix>];
  return (prefixes > tighter[add_child]) | tighter[take];
}

const auto expression_def = spanned(chain(conjunction, "or"));
const auto conjunction_def = spanned(chain(negation, "and"));
const auto negation_def = spanned(prefixed("not", comparison));
const auto comparison_def = spanned(chain(sum, "<|<=|>|>=|==|!="));
const auto sum_def = spanned(chain(product, "+|-"));
const auto product_def = spanned(chain(signed_power, "*|/"));
const auto signed_power_def = spanned(prefixed("-|+", power));
const auto power_def =
    spanned(operand[add_child] >>
            *(token("^|**")[add_operator<Form::Chain>] > exponent[add_child]) >> done);
// The sign of an exponent covers the powers to its right; the resolver sees to that.
const auto exponent_def = spanned(prefixed("-|+", operand));
const auto operand_def = spanned(number[set_number] | bracketed[take] | called[take]);
const auto bracketed_def = spanned(open[make_tuple] > expression[add_child] >
                                   *(comma > expression[add_child]) > close > done);

const auto arguments = argument[add_child] >> *(comma > argument[add_child]);
const auto reference_def = spanned(name[set_name<Form::Name>]);
const auto indexed_def =
    spanned(reference[take] >> -(open_square[wrap<Form::Index>] > expression[add_child] >
                                 *(comma > expression[add_child]) > close_square));
const auto called_def = spanned(indexed[take] >> -(open[wrap<Form::Call>] > -arguments > close));
const auto argument_def = spanned(named_argument[take] | range_argument[take] | expression[take]);
const auto named_argument_def =
    spanned((name[set_name<Form::Named>] >> equals) > expression[add_child]);
const auto range_argument_def =
    spanned((name[set_name<Form::Over>] >> token("in")) > expression[add_child] > token("..") >
            expression[add_child] > colon > expression[add_child]);

// ---- Pieces of statements

constexpr x3::rule<struct equality_tag, Equality> equality = "an equation";
constexpr x3::rule<struct definition_tag, Definition> definition = "'name = value'";
constexpr x3::rule<struct parameter_tag, Definition> parameter = "a name";
constexpr x3::rule<struct scheme_call_tag, SchemeCall> scheme_call =
    "a scheme, such as 'douglas()'";
constexpr x3::rule<struct interval_tag, Interval> interval = "an interval, such as [0, 1]";
constexpr x3::rule<struct axis_option_tag, AxisOption> axis_option = "an option of the axis";
constexpr x3::rule<struct boundary_end_tag, Definition> boundary_end = "an end";

template <auto member>
constexpr auto list(const auto& element) {
  return x3::eps > element[add<member>] > *(comma > element[add<member>]);
}

const auto equality_def =
    spanned(expression[set<&Equality::left>] > equals > expression[set<&Equality::right>]);
const auto definition_def =
    spanned(name[set<&Definition::name>] > equals > expression[set<&Definition::value>]);
const auto parameter_def =
    spanned(name[set<&Definition::name>] >> -(equals > expression[set<&Definition::value>]));
const auto scheme_call_def =
    spanned(name[set<&SchemeCall::name>] >>
            -(open > (close | (list<&SchemeCall::arguments>(definition) > close))));
const auto interval_def = spanned(open_square > expression[set<&Interval::from>] > comma >
                                  expression[set<&Interval::to>] > close_square);

const auto option_argument = expression[add<&AxisOption::arguments>];
const auto axis_option_def =
    spanned(token("periodic|spectral|galerkin|cylindrical|spherical")[set<&AxisOption::word>] |
            (token("cluster")[set<&AxisOption::word>] > open > option_argument > comma >
             option_argument > close) |
            (token("map")[set<&AxisOption::word>] > option_argument));

// "x = 0" is an end only if a colon or a "where" follows: "u = 0" is a condition.
const auto boundary_end_def = spanned(name[set<&Definition::name>] >> equals >>
                                      expression[set<&Definition::value>] >> &token(":|where"));

// ---- Schemes

constexpr x3::rule<struct needs_tag, Needs> needs = "'needs'";
constexpr x3::rule<struct loop_tag, Loop> loop = "'for'";
constexpr x3::rule<struct first_step_tag, First> first_step = "'first'";
constexpr x3::rule<struct scheme_statement_tag, SchemeStatement> scheme_statement = "a stage";
constexpr x3::rule<struct scheme_tag, Scheme> scheme = "'scheme'";
constexpr x3::rule<struct block_tag, std::vector<SchemeStatement>> block = "'{'";

// Keywords are not reserved: a stage or a field may have the name of one.
constexpr auto leading_keyword(const char* word) { return token(word) >> !token("=|["); }

const auto needs_def = spanned(leading_keyword("needs") > expression[set<&Needs::condition>]);
const auto loop_def =
    spanned((token("for") >> name[set<&Loop::index>]) > token("in") > expression[set<&Loop::from>] >
            token("..") > expression[set<&Loop::to>] > block[set<&Loop::body>]);
const auto first_step_def =
    spanned(token("first") >> (scheme_call[set<&First::scheme>] | block[set<&First::body>]));
constexpr auto set_kind = set<&SchemeStatement::kind>;
const auto scheme_statement_def =
    spanned(needs[set_kind] | loop[set_kind] | first_step[set_kind] | equality[set_kind]);
const auto block_def = (*line_break >> token("{")) > *line_break >
                       *(scheme_statement[append] > end_of_statement) > token("}");
const auto scheme_def =
    spanned(token("scheme") > name[set<&Scheme::name>] > open >
            (close | (list<&Scheme::parameters>(parameter) > close)) >
            -(token("for") > expression[set<&Scheme::purpose>]) >
            ((equals > scheme_call[set<&Scheme::alias>]) | (x3::eps > block[set<&Scheme::body>])));

// ---- Statements

constexpr x3::rule<struct param_tag, Param> param = "'param'";
constexpr x3::rule<struct let_tag, Let> let = "'let'";
constexpr x3::rule<struct axis_tag, Axis> axis = "'axis'";
constexpr x3::rule<struct time_tag, Time> time = "'time'";
constexpr x3::rule<struct field_tag, Field> field = "'field'";
constexpr x3::rule<struct input_tag, Input> input = "'data' or 'table'";
constexpr x3::rule<struct named_operator_tag, Operator> named_operator = "'operator'";
constexpr x3::rule<struct equation_tag, Equation> equation = "'equation'";
constexpr x3::rule<struct initial_tag, Initial> initial = "'initial'";
constexpr x3::rule<struct boundary_tag, Boundary> boundary = "'boundary'";
constexpr x3::rule<struct split_tag, Split> split = "'split'";
constexpr x3::rule<struct solve_tag, Solve> solve = "a scheme, such as 'douglas()'";
constexpr x3::rule<struct start_tag, Start> start = "'start'";
constexpr x3::rule<struct constraint_tag, Constraint> constraint = "'constraint'";
constexpr x3::rule<struct event_tag, Event> event = "'event'";
constexpr x3::rule<struct assertion_tag, Assert> assertion = "'assert'";
constexpr x3::rule<struct exact_tag, Exact> exact = "'exact'";
constexpr x3::rule<struct print_statement_tag, Print> print = "'print'";
constexpr x3::rule<struct output_tag, Output> output = "'save' or 'plot'";
constexpr x3::rule<struct import_file_tag, Import> import_file = "'import'";
constexpr x3::rule<struct file_tag, File> file = "a statement";
constexpr x3::rule<struct statement_tag, Statement> statement = "a statement";

constexpr x3::rule<struct alternatives_tag, Alternatives> alternatives = "a name";
const auto alternatives_def =
    spanned(name[set<&Alternatives::name>] > equals > list<&Alternatives::values>(expression));

const auto param_def = spanned(token("param") > list<&Param::definitions>(definition));
const auto let_def =
    spanned(token("let") > name[set<&Let::name>] > -(open > names[set<&Let::parameters>] > close) >
            equals > expression[set<&Let::value>]);

const auto counted_points = token("in") > interval[set<&Axis::interval>] >
                            token("nodes|cells")[set<&Axis::kind>] > expression[set<&Axis::count>];
const auto listed_points = x3::eps > token("in|nodes|cells")[set<&Axis::kind>] >
                           (file_name[set<&Axis::file>] |
                            (x3::eps > open_square > list<&Axis::listed>(expression) >
                             close_square));
const auto axis_def = spanned(token("axis") > name[set<&Axis::name>] >
                              (counted_points | listed_points) > *axis_option[add<&Axis::options>]);
const auto time_def =
    spanned(token("time") > name[set<&Time::name>] > token("in") > interval[set<&Time::interval>] >
            token("steps|step")[set<&Time::kind>] > expression[set<&Time::amount>]);
const auto field_def = spanned(token("field") > names[set<&Field::names>]);
const auto input_def =
    spanned(token("data|table")[set<&Input::kind>] > name[set<&Input::name>] > open >
            names[set<&Input::arguments>] > close > equals > file_name[set<&Input::file>]);
const auto named_operator_def = spanned(token("operator") > name[set<&Operator::name>] > equals >
                                        expression[set<&Operator::value>]);
const auto equation_def = spanned(token("equation") > equality[set<&Equation::equality>]);
const auto initial_def = spanned(token("initial") > equality[set<&Initial::equality>]);

const auto where = leading_keyword("where") > expression[set<&Boundary::where>];
const auto boundary_place = (boundary_end[set<&Boundary::end>] > -where > colon) | (where > colon);
const auto free_end = token("free") >> -names[set<&Boundary::free_fields>] >> &end_of_statement;
const auto boundary_def = spanned(token("boundary") > -boundary_place >
                                  (free_end | (x3::eps > equality[set<&Boundary::condition>])));

const auto split_def = spanned(token("split") > list<&Split::parts>(expression));
const auto solve_def = spanned(scheme_call[set<&Solve::scheme>] >>
                               -(token("with") > list<&Solve::options>(definition)));
const auto start_def = spanned(token("start") > scheme_call[set<&Start::scheme>] > token("steps") >
                               expression[set<&Start::steps>] >
                               -(token("substeps") > expression[set<&Start::substeps>]));
const auto constraint_def = spanned(token("constraint") > expression[set<&Constraint::inequality>]);
const auto event_def =
    spanned(token("event") > name[set<&Event::time>] > equals > list<&Event::times>(expression) >
            colon > list<&Event::assignments>(definition));
const auto assertion_def = spanned(token("assert") > expression[set<&Assert::claim>]);
const auto exact_def =
    spanned(token("exact") > name[set<&Exact::field>] > equals > expression[set<&Exact::value>]);
const auto print_def =
    spanned(token("print") > name[set<&Print::name>] > equals > expression[set<&Print::value>] >
            -(token("every") > expression[set<&Print::every>]));
const auto output_def =
    spanned(token("save|plot")[set<&Output::kind>] > list<&Output::values>(expression) >
            -(token("at") > list<&Output::slice>(definition)) > token("to") >
            file_name[set<&Output::file>] > -(token("at") > list<&Output::slice>(definition)) >
            -(token("every") > expression[set<&Output::every>]));
constexpr x3::rule<struct view_tag, Output> view = "an expression";
const auto view_def =
    spanned(list<&Output::values>(expression) >> -(token("at") > list<&Output::slice>(definition)));
const auto import_file_def = spanned(token("import") > file_name[set<&Import::file>]);

const auto statement_def =
    param[take] | let[take] | axis[take] | time[take] | field[take] | input[take] |
    named_operator[take] | equation[take] | initial[take] | boundary[take] | split[take] |
    (token("solve") > solve[take]) | start[take] | constraint[take] | event[take] |
    assertion[take] | exact[take] | print[take] | output[take] | import_file[take] | scheme[take];
const auto file_def =
    spanned(*line_break >> *((!x3::eoi) > statement[add<&File::statements>] > end_of_statement));

BOOST_SPIRIT_DEFINE(file_name, end_of_statement, names, expression, conjunction, negation,
                    comparison, sum, product, signed_power, power, exponent, operand, bracketed,
                    reference, indexed, called, argument, named_argument, range_argument)
BOOST_SPIRIT_DEFINE(equality, definition, parameter, scheme_call, interval, axis_option,
                    boundary_end, needs, loop, first_step, scheme_statement, block, scheme)
BOOST_SPIRIT_DEFINE(param, let, axis, time, field, input, named_operator, equation, initial,
                    boundary, split, solve, start, constraint, event, assertion, exact, print,
                    output, import_file, statement, file, alternatives, view)

// NOLINTEND(bugprone-chained-comparison)

// ---- Errors

const std::vector<std::string> statement_keywords = {
    "param",    "let",      "axis",  "time",  "field",  "data",       "table", "operator",
    "equation", "boundary", "split", "solve", "start",  "constraint", "event", "initial",
    "assert",   "exact",    "print", "save",  "import", "scheme",     "plot"};
const std::vector<std::string> inner_keywords = {"nodes", "cells",   "periodic", "cluster",
                                                 "steps", "every",   "with",     "spectral",
                                                 "where", "substeps"};

// Whether the span's line looks like a statement of its own, but was joined to the one before.
bool is_swallowed_statement(const Text& text, const Span& span) {
  const std::string keyword(leading_word(span.line_text()));
  return span.line_begin() > 0 && text.lines[span.line_begin() - 1] != '\n' &&
         std::ranges::count(statement_keywords, keyword) > 0;
}

Error syntax_error(const Text& text, const char* position, const std::string& expected) {
  std::string_view rest(position, text.lines.data() + text.lines.size());
  rest.remove_prefix(std::min(rest.find_first_not_of(' '), rest.size()));
  if (rest.empty() || rest.front() == '\n') {
    return Error(text.span(position, position), "expected {} before the end of the line", expected);
  }
  const std::string_view word = leading_word(rest);
  const std::size_t operand_length = std::max(word.size(), number_length(rest));
  const std::string_view found = rest.substr(0, std::max<std::size_t>(operand_length, 1));
  const Span span = text.span(found.begin(), found.end());
  if (expected == statement.name && !word.empty()) {
    return Error(span, "unknown statement '{}'", word).suggest(word, statement_keywords);
  }
  Error error(span, "expected {}, but found '{}'", expected, found);
  if (is_swallowed_statement(text, span)) {
    return error.help("the line before ends in an operator or a comma, so this line continues it");
  }
  const bool follows_operand = expected == end_of_statement.name || expected == "')'";
  if (follows_operand && !found.starts_with('.') && (operand_length > 0 || found == "(")) {
    error = error.help("a product needs its '*'");
  }
  return error.suggest(word, inner_keywords);
}

template <typename Rule>
auto parse_whole(const Source& source, const Rule& rule) {
  Text text{source, join_logical_lines(source)};
  const char* position = text.lines.data();
  const char* const end = position + text.lines.size();
  typename Rule::attribute_type result;
  try {
    const auto whole = x3::with<Text>(text)[x3::eps > rule];
    x3::phrase_parse(position, end, whole, x3::lit(' '), result);
  } catch (const x3::expectation_failure<const char*>& failure) {
    throw syntax_error(text, failure.where(), failure.which());
  }
  if (position != end) throw syntax_error(text, position, end_of_statement.name);
  return result;
}

}  // namespace
}  // namespace pdec::grammar

namespace pdec {

syntax::File parse_file(const Source& source) {
  return grammar::parse_whole(source, grammar::file);
}

syntax::Definition parse_definition(const Source& source) {
  return grammar::parse_whole(source, grammar::definition);
}

syntax::Alternatives parse_alternatives(const Source& source) {
  return grammar::parse_whole(source, grammar::alternatives);
}

syntax::Solve parse_solve(const Source& source) {
  return grammar::parse_whole(source, grammar::solve);
}

syntax::Expression parse_expression(const Source& source) {
  return grammar::parse_whole(source, grammar::expression);
}

syntax::Output parse_view(const Source& source) {
  return grammar::parse_whole(source, grammar::view);
}

const std::vector<std::string>& keywords() { return grammar::statement_keywords; }

}  // namespace pdec
