// Text such as "2*pi*10 um": an expression, and then its unit.
#pragma once

#include <functional>
#include <optional>
#include <string>

namespace vlaskew::config {

struct Quantity {
  std::string expression;
  std::string unit;
  /// Whether the unit may instead be a mistake in the expression: "2 t" may lack its *, and "1/L" its constant.
  bool may_be_typo = false;
  /// Whether the expression has terms outside parentheses, so that the unit might be meant for the last alone.
  bool has_terms = false;
};

/// Splits the text where it stops being an expression; a valid expression gives nothing. `is_known` says whether a
/// name, in lower case, means something in expressions.
std::optional<Quantity> split_quantity(const std::string& text,
                                       const std::function<bool(const std::string&)>& is_known);

}  // namespace vlaskew::config
