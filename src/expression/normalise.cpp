// Splits an expression into words, checks each, and rewrites it in the syntax of muParser.
#include <fmt/core.h>

#include <algorithm>

#include "expression/expression.hpp"
#include "support/text.hpp"
#include "vlaskew/errors.hpp"
#include "vlaskew/limits.hpp"

namespace vlaskew::config {
namespace {

bool is_numeral(char character) { return (character >= '0' && character <= '9') || character == '.'; }
bool is_letter(char character) { return (character >= 'a' && character <= 'z') || character == '_'; }

// Lower-case ASCII, from what a word processor or Python would write.
std::string plain_characters(const std::string& text) {
  std::string result;
  for (const char32_t character : from_utf8(text)) {
    if (is_blank(character) || character == '\n' || character == '\r') {
      result += ' ';
    } else if (character == U'\u2212' || character == U'\u2013') {
      result += '-';
    } else if (character == U'\u00d7' || character == U'\u00b7') {
      result += '*';
    } else if (character == U'\u03c0') {
      result += " pi ";
    } else if (character == '*' && !result.empty() && result.back() == '*') {
      result.back() = '^';
    } else if (character == '[' || character == ']') {
      refuse_expression(text, "square brackets make a list, which goes outside any quotes; to group, write ( )");
    } else if (character > ' ' && character < 0x7f && character != '"') {
      result += static_cast<char>(character);
    } else {
      refuse_expression(text,
                        fmt::format("the character {} has no meaning here", printable(to_utf8({&character, 1}))));
    }
  }
  return lower_case(result);
}

// Numbers, names and operators. Fortran's 1d-3 becomes 1e-3.
std::vector<std::string> words_of(std::string text) {
  std::vector<std::string> words;
  const std::size_t size = text.size();
  text += "   ";
  for (std::size_t at = 0, end = 1; at < size; at = end++) {
    if (is_numeral(text[at])) {
      while (is_numeral(text[end])) ++end;
      const std::size_t digits = end + (text[end + 1] == '-' || text[end + 1] == '+' ? 2 : 1);
      if ((text[end] == 'e' || text[end] == 'd') && is_numeral(text[digits])) {
        text[end] = 'e';
        for (end = digits; is_numeral(text[end]);) ++end;
      }
    } else if (is_letter(text[at])) {
      while (is_letter(text[end]) || (is_numeral(text[end]) && text[end] != '.')) ++end;
    } else if (text[end] == '=' && std::string_view("<>=!").find(text[at]) != std::string_view::npos) {
      ++end;
    }
    words.push_back(text.substr(at, end - at));
  }
  return words;
}

class Normaliser {
 public:
  Normaliser(const std::string& text, const Variables& variables, NamedValues* constants)
      : text_(text), variables_(variables), constants_(constants) {}

  NormalisedText run() {
    const std::vector<std::string> words = words_of(plain_characters(text_));
    for (auto word = words.begin(); word != words.end(); ++word) {
      stored_ += *word;
      if (*word == " ") {
        if (!is_function_) plain_ += ' ';
        continue;
      }
      const bool starts_value = is_letter(word->front()) || is_numeral(word->front()) || *word == "(";
      const bool follows_value = ends_value_;
      if (is_letter(word->front())) {
        const auto next = std::find_if(word + 1, words.end(), [](const std::string& one) { return one != " "; });
        name(*word, next != words.end() && *next == "(");
      } else {
        symbol(*word);
      }
      if (starts_value && follows_value) {
        refuse(fmt::format("\"{}\" follows a value (is an operator such as * missing?)", printable(*word)));
      }
      ends_value_ = (starts_value && !is_function_ && *word != "(") || *word == ")";
      if (plain_.size() > 2 * limits::expression_length) refuse_length();
    }
    if (substituted_ && stored_.size() > limits::expression_length) refuse_length();
    return {substituted_ ? trimmed(stored_) : text_, plain_};
  }

 private:
  /// The whole expression, or what a pair of parentheses holds.
  struct Group {
    bool takes_list = false;
    std::string comparison = {};    ///< the last one, if nothing of lower precedence has followed it
    std::size_t right_operand = 0;  ///< where that one's right side starts in `plain_`
  };

  [[noreturn]] void refuse(const std::string& cause) const { refuse_expression(text_, cause); }
  [[noreturn]] void refuse_length() const {
    refuse(fmt::format("written out, it is longer than the limit of {} characters", limits::expression_length));
  }

  [[noreturn]] void refuse_name(const std::string& word, bool is_called) const {
    if (word == "inf" || word == "nan") refuse("it is not finite");
    std::vector<std::string> functions;
    for (const auto& entry : known_functions()) functions.push_back(entry.first);
    if (known_functions().count(word) != 0) refuse(fmt::format("\"{}\" must be followed by (", word));
    if (word == "rand") refuse("use random(s, seed), which is smooth in s, or a species' noise");
    if (is_called) {
      refuse(fmt::format("unknown name \"{}\"; {}The functions are {}", printable(word), guess(word, functions),
                         joined(functions)));
    }
    std::vector<std::string> values = {"e", "pi"};
    for (const auto& entry : variables_) values.push_back(entry.first);
    if (constants_ != nullptr) constants_->list(values);
    refuse(fmt::format("unknown name \"{}\"; known here are {}", printable(word), printable(joined(values))));
  }

  void name(const std::string& word, bool is_called) {
    const auto function = known_functions().find(word);
    is_function_ = is_called && function != known_functions().end();
    takes_list_ = is_function_ && function->second != 1;
    if (is_function_ || variables_.count(word) != 0 || word == "pi" || word == "e") {
      plain_ += word;
      return;
    }
    const std::optional<double> value = constants_ != nullptr ? constants_->value_of(word) : std::nullopt;
    if (!value) refuse_name(word, is_called);
    const std::string number = *value < 0 ? fmt::format("({})", *value) : fmt::format("{}", *value);
    plain_ += number;
    if (!constants_->defines(word)) return;
    stored_.replace(stored_.size() - word.size(), word.size(), number);
    substituted_ = true;
  }

  // muParser would read "0,5" as a list whose value is 5, "x = 1" as an assignment, and 1 < t < 2 as (1 < t) < 2.
  void symbol(const std::string& word) {
    if (word == "(") groups_.push_back({takes_list_});
    if (word == ")" && groups_.size() > 1) groups_.pop_back();
    is_function_ = takes_list_ = false;
    if (groups_.size() > limits::nesting + 1) {
      refuse(fmt::format("parentheses are nested deeper than the limit of {}", limits::nesting));
    }
    Group& group = groups_.back();
    if (word == "," && !group.takes_list) {
      refuse(
          "a comma is ambiguous here; write a decimal point, and no thousands separator. A list goes in square "
          "brackets, as in [1, 2]");
    }
    if (word == "=") refuse("a single = has no meaning here; to compare, write ==");
    if (word == "," || word == "&" || word == "|" || word == "?" || word == ":") group.comparison.clear();
    const auto is_order = [](const std::string& one) { return one[0] == '<' || one[0] == '>'; };
    if (is_order(word) || word == "==" || word == "!=") {
      if (!group.comparison.empty()) {
        if (is_order(word) != is_order(group.comparison) || word == "!=" || group.comparison == "!=") {
          refuse(fmt::format("{} after {} is ambiguous; add parentheses", word, group.comparison));
        }
        plain_ += "&&" + plain_.substr(group.right_operand);
      }
      group.comparison = word;
      group.right_operand = plain_.size() + word.size();
    }
    plain_ += word;
  }

  const std::string& text_;
  const Variables& variables_;
  NamedValues* constants_;
  std::string stored_;
  std::string plain_;
  std::vector<Group> groups_{1};
  bool substituted_ = false;
  // These describe the word that was read last.
  bool is_function_ = false;
  bool takes_list_ = false;
  bool ends_value_ = false;
};

}  // namespace

void refuse_expression(const std::string& text, const std::string& cause) {
  throw InputError(fmt::format("cannot read \"{}\": {}", printable(text), cause));
}

std::vector<std::string> names_in(const std::string& text) {
  std::vector<std::string> names;
  if (text.size() > limits::expression_length) return names;
  try {
    bool after_name = false;
    for (const std::string& word : words_of(plain_characters(text))) {
      if (word == " ") continue;
      if (word == "(" && after_name && known_functions().count(names.back()) != 0) names.pop_back();
      after_name = is_letter(word.front());
      if (after_name) names.push_back(word);
    }
  } catch (const InputError&) {
    return {};
  }
  return names;
}

NormalisedText normalise(const std::string& text, const Variables& variables, NamedValues* constants) {
  if (text.size() > limits::expression_length) {
    refuse_expression(text, fmt::format("it is longer than the limit of {} characters", limits::expression_length));
  }
  return Normaliser(text, variables, constants).run();
}

}  // namespace vlaskew::config
