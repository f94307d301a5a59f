// Reading the values of a varied key, from "KEY=A,B,C" or "KEY=FROM:TO:COUNT".
#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "app/scan/parameter_grid.hpp"
#include "config/quantity.hpp"
#include "config/unit_library.hpp"
#include "expression/expression.hpp"
#include "support/notices.hpp"
#include "support/text.hpp"
#include "vlaskew/errors.hpp"

namespace vlaskew {
namespace {

// A separator within brackets or quotes belongs to its value, as in "max(1, 2)" or "{ rate = 1, power = 6 }".
std::vector<std::string> split(const std::string& text, char separator) {
  std::vector<std::string> parts(1);
  int depth = 0;
  char quote = 0;
  for (const char character : text) {
    if (quote != 0) {
      if (character == quote) quote = 0;
    } else if (character == '"' || character == '\'') {
      quote = character;
    } else if (character == '(' || character == '[' || character == '{') {
      ++depth;
    } else if (character == ')' || character == ']' || character == '}') {
      --depth;
    } else if (character == separator && depth == 0) {
      parts.emplace_back();
      continue;
    }
    parts.back() += character;
  }
  for (std::string& part : parts) part = trimmed(part);
  return parts;
}

// "0,5, 1,5", "0,5;1,5" and "0,05,0,1" would each run, with other values than were meant.
void refuse_decimal_commas(const std::string& list) {
  if (list.find_first_not_of("0123456789eE+-,; \t") != std::string::npos) return;
  const auto is_digit = [&](std::size_t at) { return at < list.size() && list[at] >= '0' && list[at] <= '9'; };
  bool has_tight_comma = false, has_wider_gap = false, has_leading_zero = false, has_two_in_a_word = false;
  for (std::size_t at = 1, commas = 0; at + 1 < list.size(); ++at) {
    if (list[at] == ',' && is_digit(at - 1) && is_digit(at + 1)) {
      has_tight_comma = true;
      has_two_in_a_word = has_two_in_a_word || ++commas > 1;
      has_leading_zero = has_leading_zero || (list[at + 1] == '0' && is_digit(at + 2));
    } else if (list[at] == ';' || list[at] == ' ' || list[at] == '\t') {
      has_wider_gap = true;
      commas = 0;
    }
  }
  if (has_leading_zero || (has_tight_comma && has_wider_gap && !has_two_in_a_word)) {
    throw InputError(
        "some commas look like decimal marks; write 0.5 for a half, and the same comma between all values");
  }
}

/// The expression, and its unit after a space.
std::pair<std::string, std::string> with_unit(const std::string& text) {
  const auto quantity = config::split_quantity(text, [](const std::string& name) {
    return name == "pi" || name == "e" || config::known_functions().count(name) != 0;
  });
  if (!quantity || quantity->has_terms || quantity->unit == "pi" || !config::is_unit(quantity->unit))
    return {text, ""};
  return {quantity->expression, " " + quantity->unit};
}

std::vector<std::string> evenly_spaced(const std::vector<std::string>& range) {
  if (range.size() != 3) throw InputError("a range is FROM:TO:COUNT, such as 0.3:0.6:7");
  const auto [start, unit] = with_unit(range[0]);
  const auto [end, end_unit] = with_unit(range[1]);
  if (unit != end_unit) throw InputError("both ends of a range need the same unit, as in 1 keV:3 keV:5");
  const double from = evaluate_number(start);
  const double to = evaluate_number(end);
  const double count = evaluate_number(range[2]);
  if (count != std::floor(count) || count < (from == to ? 1 : 2) || count > scan::max_members) {
    throw InputError(
        fmt::format("COUNT in FROM:TO:COUNT is the number of values, not their spacing: a whole number "
                    "from 2 to {}",
                    scan::max_members));
  }
  const int last = static_cast<int>(count) - 1;
  std::vector<std::string> values = {fmt::format("{}", from)};
  for (int index = 1; index < last; ++index) {
    const double value = (from * (last - index) + to * index) / last;
    // 0.3 rather than 0.30000000000000004, and 0 rather than 1e-17.
    const bool is_zero = std::abs(value) < 1e-15 * std::abs(to - from);
    values.push_back(fmt::format("{:.15g}", is_zero ? 0.0 : value));
  }
  if (last > 0) values.push_back(fmt::format("{}", to));
  for (std::string& value : values) value += unit;
  return values;
}

}  // namespace

Variation parse_variation(const std::string& text) {
  try {
    const std::size_t equals = text.find('=');
    Variation variation{trimmed(text.substr(0, equals)), {}};
    if (equals == std::string::npos || variation.key.empty()) {
      throw InputError("expected KEY=A,B,C or KEY=FROM:TO:COUNT");
    }
    refuse_decimal_commas(trimmed(text.substr(equals + 1)));
    for (const std::string& value : split(text.substr(equals + 1), ',')) {
      if (value.empty()) throw InputError("a value is missing");
      const std::vector<std::string> range = split(value, ':');
      // The colon of "a ? b : c" makes no range.
      if (range.size() == 1 || value.find('?') != std::string::npos) {
        variation.values.push_back(value);
      } else if (value.size() == trimmed(text.substr(equals + 1)).size()) {
        variation.values = evenly_spaced(range);
      } else {
        throw InputError("give a list or a range, not both; the decimal mark is a point");
      }
    }
    return variation;
  } catch (const InputError& error) {
    throw InputError(in_argument(Notice::Argument::variations, prefixed(printable(text) + ": ", error.notice())));
  }
}

}  // namespace vlaskew
