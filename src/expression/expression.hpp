// From the text of an expression to its formula.
#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "expression/formula.hpp"

namespace vlaskew::config {

/// Numbers that an expression may call by name, such as those of a configuration's [constants].
class NamedValues {
 public:
  virtual ~NamedValues() = default;

  virtual std::optional<double> value_of(const std::string& name) = 0;
  /// Whether the user gave the name, and not the program.
  [[nodiscard]] virtual bool defines(const std::string& name) const = 0;
  /// Appends all names.
  virtual void list(std::vector<std::string>& names) const = 0;
};

/// The variables that an expression may use, each with its index in an `input::Place`.
using Variables = std::map<std::string, int>;
Variables variables_of(int space_axes, int velocity_axes, bool time);

/// An expression in the two forms that are needed of it.
struct NormalisedText {
  std::string stored;  ///< as written, but with the values of the file's constants in their places
  std::string plain;   ///< for the parser: lower-case ASCII, with no constants and no chained comparisons
};

/// Rewrites an expression for the parser. Throws an `InputError` for an unknown name or character. `constants` may
/// be null.
NormalisedText normalise(const std::string& text, const Variables& variables, NamedValues* constants);

/// The names in it that are not called as functions, in lower case; none if it has a character of no meaning.
std::vector<std::string> names_in(const std::string& text);

/// The number of arguments of each known function; -1 if it takes any number.
const std::map<std::string, int>& known_functions();

[[noreturn]] void refuse_expression(const std::string& text, const std::string& cause);

double evaluate_number(const std::string& text, NamedValues* constants);
Function parse_function(const std::string& text, const Variables& variables, NamedValues* constants);

}  // namespace vlaskew::config
