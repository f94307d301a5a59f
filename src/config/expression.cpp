// The only file that sees muParser.
#include <fmt/core.h>
#include <muParser.h>

#include <cmath>
#include <memory>
#include <mutex>

#include "basis/constants.hpp"
#include "config/text.hpp"
#include "vlaskew/configuration.hpp"
#include "vlaskew/errors.hpp"
#include "vlaskew/limits.hpp"

namespace vlaskew {
namespace {

using namespace config;

[[noreturn]] void refuse(const std::string& text, const std::string& cause) {
  throw InputError(fmt::format("cannot read \"{}\": {}", printable(text), cause));
}

bool is_digit(char character) { return character >= '0' && character <= '9'; }

// Lower-case ASCII, from what a word processor, Fortran or Python would write.
std::string plain_spelling(const std::string& text) {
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
    } else if (character > ' ' && character < 0x7f && character != '"') {
      result += static_cast<char>(character);
    } else {
      refuse(text, fmt::format("the character {} has no meaning here", printable(to_utf8({&character, 1}))));
    }
  }
  result = lower_case(result);
  for (std::size_t i = 1; i + 1 < result.size(); ++i) {
    const bool after_digits = is_digit(result[i - 1]) || result[i - 1] == '.';
    const bool before_exponent = is_digit(result[i + 1]) || result[i + 1] == '-' || result[i + 1] == '+';
    if (result[i] == 'd' && after_digits && before_exponent) result[i] = 'e';
  }
  return result;
}

// muParser would read "0,5" as a list whose value is 5, and "x = 1" as an assignment.
void refuse_traps(const std::string& text, const std::string& spelling) {
  std::vector<bool> takes_list;  // for each open parenthesis
  const std::string padded = "   " + spelling + " ";
  for (std::size_t i = 3; i + 1 < padded.size(); ++i) {
    if (padded[i] == '(') {
      const std::string name = padded.substr(i - 3, 3);
      takes_list.push_back(name == "min" || name == "max" || name == "pow" || name == "an2");
    }
    if (padded[i] == ')' && !takes_list.empty()) takes_list.pop_back();
    if (takes_list.size() > static_cast<std::size_t>(limits::nesting)) {
      refuse(text, fmt::format("parentheses are nested deeper than the limit of {}", limits::nesting));
    }
    if (padded[i] == ',' && (takes_list.empty() || !takes_list.back())) {
      refuse(text, "a comma is ambiguous here; write a decimal point, and no thousands separator");
    }
    if (padded[i] == '=' && padded[i + 1] != '=' && std::string("<>!=").find(padded[i - 1]) == std::string::npos) {
      refuse(text, "a single = has no meaning here; to compare, write ==");
    }
  }
}

class Expression {
 public:
  /// A constant if `second_variable` is empty.
  Expression(const std::string& text, const std::string& second_variable) {
    if (text.size() > limits::expression_length) {
      refuse(text, fmt::format("it is longer than the limit of {} characters", limits::expression_length));
    }
    const std::string spelling = plain_spelling(text);
    refuse_traps(text, spelling);
    for (std::size_t i = 0; i < spelling.size(); ++i) {
      uses_x_ = uses_x_ || (spelling[i] == 'x' && (i == 0 || spelling[i - 1] < 'a' || spelling[i - 1] > 'z'));
    }
    try {
      define_names(second_variable);
      parser_.SetExpr(spelling);
      parser_.Eval();  // the first evaluation parses
    } catch (const mu::ParserError& error) {
      refuse(text, explain(error));
    }
  }
  // The parser holds the addresses of the variables.
  Expression(const Expression&) = delete;
  Expression& operator=(const Expression&) = delete;

  double operator()(double x, double y) {
    x_ = x;
    y_ = y;
    return parser_.Eval();
  }

  [[nodiscard]] bool uses_x() const { return uses_x_; }

 private:
  void define_names(const std::string& second_variable) {
    parser_.ClearConst();  // its own pi has only 13 digits
    parser_.DefineConst("pi", pi);
    parser_.DefineConst("e", std::exp(1.0));
    parser_.DefineFun(
        "log", +[](double a) { return std::log(a); });
    parser_.DefineFun(
        "erf", +[](double a) { return std::erf(a); });
    parser_.DefineFun(
        "erfc", +[](double a) { return std::erfc(a); });
    parser_.DefineFun(
        "sech", +[](double a) { return 1 / std::cosh(a); });
    parser_.DefineFun(
        "floor", +[](double a) { return std::floor(a); });
    parser_.DefineFun(
        "pow", +[](double a, double b) { return std::pow(a, b); });
    if (second_variable.empty()) return;
    parser_.DefineVar("x", &x_);
    parser_.DefineVar(second_variable, &y_);
  }

  [[nodiscard]] std::string explain(const mu::ParserError& error) const {
    const std::string& token = error.GetToken();
    const std::string word = token.substr(0, token.find_first_not_of("abcdefghijklmnopqrstuvwxyz0123456789_"));
    const mu::EErrorCodes code = error.GetCode();
    if (code == mu::ecUNASSIGNABLE_TOKEN && !word.empty() && !is_digit(word[0])) {
      if (word == "inf" || word == "nan") return "it is not finite";
      if (parser_.GetFunDef().count(word) != 0) return fmt::format("\"{}\" must be followed at once by (", word);
      std::vector<std::string> values, functions;
      for (const auto& entry : parser_.GetVar()) values.push_back(entry.first);
      for (const auto& entry : parser_.GetConst()) values.push_back(entry.first);
      for (const auto& entry : parser_.GetFunDef()) functions.push_back(entry.first);
      return fmt::format("unknown name \"{}\"; known here are {} and functions such as {}", printable(word),
                         joined(values), nearest(word, functions));
    }
    const bool side_by_side =
        code == mu::ecUNEXPECTED_VAR || code == mu::ecUNEXPECTED_VAL || code == mu::ecUNEXPECTED_FUN;
    return printable(error.GetMsg()) + (side_by_side ? " (is an operator such as * missing?)" : "");
  }

  mu::Parser parser_;
  double x_ = 0;
  double y_ = 0;
  bool uses_x_ = false;
};

std::unique_ptr<Expression> compile(const std::string& text, const std::string& second_variable) {
  static std::mutex mutex;  // muParser's parsers share a locale
  const std::lock_guard<std::mutex> lock(mutex);
  return std::make_unique<Expression>(text, second_variable);
}

// A parser evaluates on a stack of its own, so each copy compiles one for itself when it is first called.
class Evaluator {
 public:
  Evaluator(std::string text, std::string second_variable)
      : text_(std::move(text)), second_variable_(std::move(second_variable)) {}
  Evaluator(const Evaluator& other) : Evaluator(other.text_, other.second_variable_) {}
  Evaluator& operator=(const Evaluator&) = delete;

  void operator()(const double* x, const double* y, double* values, std::size_t count) {
    if (!expression_) expression_ = compile(text_, second_variable_);
    Expression& expression = *expression_;
    for (std::size_t i = 0; i < count; ++i) {
      const bool unchanged = i > 0 && !expression.uses_x() && y[i] == y[i - 1];
      values[i] = unchanged ? values[i - 1] : expression(x[i], y[i]);
    }
  }

 private:
  std::string text_;
  std::string second_variable_;
  std::unique_ptr<Expression> expression_;
};

}  // namespace

Function parse_function(const std::string& text, const std::string& second_variable) {
  compile(text, second_variable);
  return {text, Evaluator(text, second_variable)};
}

double evaluate_number(const std::string& text) {
  const double value = (*compile(text, ""))(0, 0);
  if (!std::isfinite(value)) refuse(text, "its value is not finite");
  return value;
}

}  // namespace vlaskew
