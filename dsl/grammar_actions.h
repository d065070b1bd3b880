// The semantic actions and tokens of the grammar. Only parser.cpp includes this.
#pragma once

#include <boost/spirit/home/x3.hpp>
#include <charconv>
#include <string>
#include <utility>

#include "dsl/diagnostic.h"
#include "dsl/logical_lines.h"
#include "dsl/syntax.h"

namespace pdec::grammar {

namespace x3 = boost::spirit::x3;
using syntax::Expression;
using syntax::Form;
using syntax::Word;

// The logical lines that are being parsed, and the source that they have the offsets of.
struct Text {
  Source source;
  std::string lines;

  Span span(const char* begin, const char* end) const {
    while (begin < end && *begin == ' ') ++begin;
    while (begin < end && end[-1] == ' ') --end;
    return {source, static_cast<std::size_t>(begin - lines.data()),
            static_cast<std::size_t>(end - lines.data())};
  }
};

// Parses its subject, and records what that covered, brackets included, as the span of the node
// that the rule builds.
template <typename Subject>
struct Spanned : x3::unary_parser<Subject, Spanned<Subject>> {
  using attribute_type = x3::unused_type;
  static constexpr bool has_attribute = false;
  using x3::unary_parser<Subject, Spanned>::unary_parser;

  template <typename Context, typename Node, typename Attribute>
  bool parse(const char*& position, const char* end, const Context& context, Node& node,
             Attribute& /*none*/) const {
    const char* begin = position;
    if (!this->subject.parse(position, end, context, node, x3::unused)) return false;
    node.span = x3::get<Text>(context).span(begin, position);
    return true;
  }
};

template <typename Subject>
constexpr Spanned<Subject> spanned(const Subject& subject) {
  return {subject};
}

// A token whose text `accepts` measures: it returns the number of bytes that it takes, or 0.
template <typename Accepts>
struct Token : x3::parser<Token<Accepts>> {
  using attribute_type = Word;
  static constexpr bool has_attribute = true;

  constexpr Token(const char* description, Accepts accepts)
      : description(description), accepts(accepts) {}

  template <typename Context, typename Outer, typename Attribute>
  bool parse(const char*& position, const char* end, const Context& context, Outer& /*outer*/,
             Attribute& word) const {
    const char* begin = position;
    while (begin < end && *begin == ' ') ++begin;
    const std::size_t length = accepts(std::string_view(begin, end));
    if (length == 0) return false;
    position = begin + length;
    if constexpr (std::is_same_v<Attribute, Word>) {
      word = {std::string(begin, position), x3::get<Text>(context).span(begin, position)};
    }
    return true;
  }

  const char* description;
  Accepts accepts;
};

inline std::size_t digits_end(std::string_view text, std::size_t from) {
  return std::min(text.find_first_not_of("0123456789", from), text.size());
}

inline std::string_view leading_word(std::string_view text) {
  if (digits_end(text, 0) > 0) return {};
  return {text.begin(), std::ranges::find_if_not(text, is_name_byte)};
}

inline std::size_t name_length(std::string_view text) {
  const std::string_view word = leading_word(text);
  return word == "and" || word == "or" || word == "not" ? 0 : word.size();
}

// x3::double_ would take the start of "inflow" for a number, and the "1." of "1..k".
inline std::size_t number_length(std::string_view text) {
  std::size_t end = digits_end(text, 0);
  if (text.substr(end).starts_with('.') && !text.substr(end).starts_with("..")) {
    end = digits_end(text, end + 1);
  }
  if (end == 0 || text.substr(0, end) == ".") return 0;
  if (end == text.size() || (text[end] != 'e' && text[end] != 'E')) return end;
  const std::string_view rest = text.substr(end + 1);
  const std::size_t exponent = end + (rest.starts_with('+') || rest.starts_with('-') ? 2 : 1);
  return digits_end(text, exponent) > exponent ? digits_end(text, exponent) : end;
}

inline std::size_t string_length(std::string_view text) {
  return text.starts_with('"') ? text.find('"', 1) + 1 : 0;
}

// Keywords and operators, given as "nodes|cells". An operator must not be the start of a longer
// one, and a keyword not of a longer name.
struct OneOf {
  std::string_view choices;

  std::size_t operator()(std::string_view text) const {
    std::string_view token = leading_word(text);
    if (token.empty()) {
      const std::string_view pair = text.substr(0, 2);
      const bool is_pair = pair == "**" || pair == ".." || pair == "<=" || pair == ">=" ||
                           pair == "==" || pair == "!=";
      token = text.substr(0, is_pair ? 2 : 1);
    }
    for (std::size_t begin = 0; begin < choices.size();) {
      const std::size_t end = std::min(choices.find('|', begin), choices.size());
      if (choices.substr(begin, end - begin) == token) return token.size();
      begin = end + 1;
    }
    return 0;
  }
};

constexpr Token<OneOf> token(const char* choices) { return {nullptr, OneOf{choices}}; }

inline std::string describe(const Token<OneOf>& token) {
  std::string description = "'";
  for (const char letter : token.accepts.choices) {
    description += letter == '|' ? "' or '" : std::string(1, letter);
  }
  return description + "'";
}

template <typename Accepts>
std::string describe(const Token<Accepts>& token) {
  return token.description;
}

// ---- Actions. `_val` is the node that a rule builds, `_attr` what was just parsed.

inline constexpr auto take = [](auto& context) { _val(context) = std::move(_attr(context)); };

template <auto member>
inline constexpr auto set =
    [](auto& context) { _val(context).*member = std::move(_attr(context)); };

template <auto member>
inline constexpr auto add =
    [](auto& context) { (_val(context).*member).push_back(std::move(_attr(context))); };

inline constexpr auto append = [](auto& context) {
  _val(context).push_back(std::move(_attr(context)));
};

inline constexpr auto add_child = add<&Expression::children>;

template <Form form>
inline constexpr auto set_name = [](auto& context) {
  _val(context).form = form;
  _val(context).name = std::move(_attr(context));
};

template <Form form>
inline constexpr auto add_operator = [](auto& context) {
  _val(context).form = form;
  _val(context).operators.push_back(std::move(_attr(context)));
};

// Makes what the rule has built so far the first child of a new node.
template <Form form>
inline constexpr auto wrap = [](auto& context) {
  Expression outer{.form = form};
  outer.children.push_back(std::move(_val(context)));
  _val(context) = std::move(outer);
};

// A run of operands without any operator is just its operand.
inline constexpr auto unwrap_if_alone = [](auto& context) {
  Expression& node = _val(context);
  if (node.operators.empty() && node.children.size() == 1) {
    Expression only = std::move(node.children.front());
    node = std::move(only);
  }
};

inline constexpr auto make_tuple = [](auto& context) { _val(context).form = Form::Tuple; };

inline constexpr auto set_number = [](auto& context) {
  const Word& word = _attr(context);
  const char* end = word.text.data() + word.text.size();
  if (std::from_chars(word.text.data(), end, _val(context).number).ec != std::errc{}) {
    throw Error(word.span, "this number is outside the range of a double");
  }
};

inline constexpr auto take_unquoted = [](auto& context) {
  const Word& word = _attr(context);
  _val(context) = Word{word.text.substr(1, word.text.size() - 2), word.span};
};

}  // namespace pdec::grammar

// What an error says was expected.
template <typename Accepts>
struct boost::spirit::x3::get_info<pdec::grammar::Token<Accepts>> {
  using result_type = std::string;
  std::string operator()(const pdec::grammar::Token<Accepts>& token) const {
    return pdec::grammar::describe(token);
  }
};

template <typename Subject, typename Action>
struct boost::spirit::x3::get_info<boost::spirit::x3::action<Subject, Action>> {
  using result_type = std::string;
  std::string operator()(const action<Subject, Action>& parser) const {
    return what(parser.subject);
  }
};
